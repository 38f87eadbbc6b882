"""The vectorizer's default solve. The last half percent of the cost takes most of a search, and adds no accuracy."""

from dataclasses import replace
from typing import Any

from dracula_milp.core.options import Options
from dracula_milp.core.result import Result
from dracula_milp.learn.new_text import Texts
from dracula_milp.methods.solve import solve_with
from dracula_milp.problem.build import as_corpus
from dracula_milp.run.tuning import TUNING

GAP = 0.005
LEAST_EFFORT = 0.1  # of a full search, which does much the same work on any corpus between these two sizes:
FEW_TOKENS = 1000  # up to here it takes a moment anyway
MANY_TOKENS = 500_000  # from here it has little work for each token


def quick_search(documents: Texts, keywords: dict[str, Any]) -> Result:
    """The effort depends on the corpus and on no clock, so that a fit repeats."""
    options = Options.from_keywords(**keywords)
    corpus = as_corpus(documents, options)
    effort = min(max(FEW_TOKENS / corpus.n_tokens, corpus.n_tokens / MANY_TOKENS, LEAST_EFFORT), 1.0)
    listed: dict[str, Any] = {"forced": options.forced, "forbidden": options.forbidden}  # generators are used up
    return solve_with(replace(TUNING, effort=effort), corpus, **keywords | listed, gap=GAP)
