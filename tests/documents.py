"""Documents for tests."""

import random

from dracula_milp import Costs
from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_instance


def case_instance(case, cuts="all"):
    return build_instance(case.documents, Options.from_keywords(**case.keywords(Costs), cuts=cuts))


def phrases(seed, n_documents, letters="abcdefgh"):
    rng = random.Random(seed)
    stock = ["".join(rng.choices(letters, k=rng.randint(1, 6))) for _ in range(25)]
    return ["".join(rng.choices(stock, k=rng.randint(1, 12))) for _ in range(n_documents)]
