"""An oracle Case as the routes that list no candidates take it."""

from dracula_milp import Costs
from dracula_milp.core.options import Options
from dracula_milp.problem.build import as_corpus
from dracula_milp.problem.canonical import canonical_documents


def case_documents(case):
    options = Options.from_keywords(**case.keywords(Costs))
    return canonical_documents(as_corpus(case.documents, options).sequences, merge=True), options
