"""Notice text that words are the wrong tokens for."""

import re

import numpy as np

from dracula_milp.core.corpus import Corpus

REMEDY = "if it has no spaces between words, as with Chinese or DNA, pass --tokens char"
UNSPACED_SCRIPT = re.compile("[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]{8}")  # Thai, Lao, Japanese, Chinese
SAMPLE_WORDS = 1000


def word_advice(corpus: Corpus) -> str | None:
    if corpus.preparation.tokens != "word" or corpus.n_tokens == 0:
        return None
    if corpus.n_tokens == corpus.n_documents:
        return f"every document is a single word: {REMEDY}"
    if corpus.n_tokens == len(corpus.vocabulary):
        return f"every word of the input is unique, so nothing can be shared: {REMEDY}"
    if np.count_nonzero(corpus.sequences.lengths == 1) > 0.9 * corpus.n_documents:
        return f"nearly every document is a single word: {REMEDY}"
    sample = corpus.sequences.values[:: max(corpus.n_tokens // SAMPLE_WORDS, 1)].tolist()
    if 2 * sum(bool(UNSPACED_SCRIPT.search(str(corpus.vocabulary[n])[:200])) for n in sample) > len(sample):
        return f"most words of the input are whole phrases: {REMEDY}"
    return None
