"""From documents and options to a Problem."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dracula_milp.core.certificate import CostTable
from dracula_milp.core.corpus import Corpus, encode
from dracula_milp.core.errors import InputError
from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.core.tokens import Document, Phrase, lowered, plain_token, readable, split
from dracula_milp.problem.canonical import CanonicalDocuments, canonical_documents
from dracula_milp.problem.feasibility import without_impossible
from dracula_milp.problem.pricing import evaluate_costs, priced
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import Program
from dracula_milp.problem.size import check_size, pointers_per_entry
from dracula_milp.suffix.candidates import Candidates, list_candidates
from dracula_milp.suffix.repeats import find_repeats

Documents = Corpus | Iterable[Document]


def as_corpus(documents: Documents, options: Options) -> Corpus:
    """The corpus after the steps that the options ask for."""
    if not isinstance(documents, Corpus):
        documents = Corpus.from_documents(documents, tokens=options.tokens or "word")
    if options.tokens not in (None, documents.preparation.tokens):
        raise InputError(f"the corpus is already split into {documents.preparation.tokens} tokens")
    corpus = documents.prepared(options.lowercase, options.rare, options.min_count)
    if corpus.n_tokens == 0:
        cause = "--rare drop removed every token" if documents.n_tokens else "it holds no token"
        raise InputError(f"the corpus is empty: {cause}")
    return corpus


def build_problem(documents: Documents, options: Options, table: CostTable | None = None) -> Problem:
    """The instance in canonical form. A saved ``table`` of general costs replaces ``options.costs``."""
    corpus = as_corpus(documents, options)
    options = with_corpus_defaults(options, corpus)
    merge = table.merged if table else not callable(options.costs.document_pointer)
    canonical, candidates = index_corpus(corpus, options, merge)
    program = _lay_out(canonical, candidates, options.shallow)
    program.forced[_find(options.forced, corpus, candidates, required=True)] = True
    problem = Problem(candidates, program, corpus, options, canonical, table)
    if table is None and not options.costs.is_standard:
        problem = replace(problem, table=evaluate_costs(problem))
    problem = replace(problem, program=priced(problem))
    forbidden = _find(options.forbidden, corpus, candidates, required=False)
    if len(forbidden) or problem.table is not None:
        problem = replace(problem, program=without_impossible(problem, forbidden))
    return problem


def index_corpus(corpus: Corpus, options: Options, merge: bool = True) -> tuple[CanonicalDocuments, Candidates]:
    canonical = canonical_documents(corpus.sequences, merge)
    repeats = find_repeats(canonical.sequences, canonical.weights, options.max_n or 0, options.min_count, options.index)
    check_size(repeats, options)
    return canonical, list_candidates(canonical.sequences.values, repeats)


def with_corpus_defaults(options: Options, corpus: Corpus) -> Options:
    steps = corpus.preparation

    def phrase(string: Document) -> Phrase:
        tokens = (plain_token(token, steps.tokens) for token in split(string, steps.tokens))
        return tuple(lowered(token, steps.tokens) if steps.lowercase else token for token in tokens)

    return replace(
        options,
        tokens=steps.tokens,
        lowercase=steps.lowercase,
        rare=steps.rare,
        max_n=(5 if steps.tokens == "word" else 7) if options.max_n is None else options.max_n,
        forced=tuple(map(phrase, options.forced)),
        forbidden=tuple(map(phrase, options.forbidden)),
    )


def _find(strings: tuple[Document, ...], corpus: Corpus, candidates: Candidates, required: bool) -> Array:
    if not strings:
        return np.zeros(0, np.int64)
    number = corpus.token_numbers()
    found = candidates.find(encode(strings, number, replace(corpus.preparation, rare="keep", rare_token=None)))
    if required and found.min() < 0:
        name = readable(strings[int(found.argmin())], corpus.preparation.tokens)
        raise InputError(f"cannot force '{name}': it is longer than --max-n or rarer than --min-count")
    return found[found >= 0]


def _lay_out(documents: CanonicalDocuments, candidates: Candidates, shallow: bool) -> Program:
    """Every pointer of every document and candidate, not yet priced."""
    starting, n_text = candidates.starting, len(candidates.text)
    first_row = n_text + starts_of(candidates.length)
    first = len(starting.values) + starts_of(pointers_per_entry(candidates.length.astype(np.int64), shallow))
    row, length, source = (np.empty(first[-1], np.int32) for _ in range(3))

    own = slice(0, len(starting.values))
    source[own] = starting.values
    row[own] = np.repeat(np.arange(n_text, dtype=np.int32), starting.lengths)
    length[own] = candidates.length[starting.values]

    by_length = np.argsort(candidates.length, kind="stable")
    for group in np.split(by_length, np.flatnonzero(np.diff(candidates.length[by_length])) + 1):
        offsets, lengths = _entry_pattern(int(candidates.length[group[0]]), shallow)
        where = first[group, None] + np.arange(len(offsets))
        row[where], length[where] = first_row[group, None] + offsets, lengths
        source[where] = np.where(lengths == 1, -1, candidates.at(candidates.origin[group, None] + offsets, lengths))

    n = len(candidates)
    module_starts = np.concatenate([documents.sequences.starts[:-1], first_row])
    module_entry = np.concatenate([np.full(len(documents.weights), -1, np.int32), np.arange(n, dtype=np.int32)])
    return Program(np.zeros(n), np.zeros(n, bool), module_starts, module_entry, row, length, source, np.zeros(0))


def _entry_pattern(size: int, shallow: bool) -> tuple[Array, Array]:
    """The offsets and lengths of the pointers of an entry of this size."""
    if shallow or size == 1:
        return np.arange(size), np.ones(size, np.int64)
    offsets, ends = np.triu_indices(size)
    proper = ends - offsets + 1 < size
    return offsets[proper], (ends - offsets + 1)[proper]
