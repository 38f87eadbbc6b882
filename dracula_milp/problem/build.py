"""From documents and options to an Instance, and on to a Problem."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dracula_milp.core.certificate import CostTable
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import InputError
from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array, starts_of
from dracula_milp.core.tokens import Document, Phrase, lowered, plain_token, split
from dracula_milp.core.words import split_words
from dracula_milp.problem.canonical import CanonicalDocuments, canonical_documents
from dracula_milp.problem.feasibility import without_impossible
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.pricing import evaluate_costs, priced
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import Program
from dracula_milp.problem.refusals import refuse_clashes, refuse_small_budget
from dracula_milp.problem.size import ListedSize, check_size, pointers_per_entry
from dracula_milp.suffix.candidates import Candidates, list_candidates
from dracula_milp.suffix.index import SuffixIndex
from dracula_milp.suffix.repeats import find_repeats

Documents = Corpus | Iterable[Document]


def as_corpus(documents: Documents, options: Options) -> Corpus:
    """The corpus after the steps that the options ask for."""
    if options.docs == "word":
        documents = _by_words(documents, options.tokens)
    elif not isinstance(documents, Corpus):
        documents = Corpus.from_documents(documents, tokens=options.tokens or "word")
    if options.tokens not in (None, documents.preparation.tokens):
        raise InputError(f"the corpus is already split into {documents.preparation.tokens} tokens")
    corpus = documents.prepared(options.lowercase, options.rare, options.min_count)
    if corpus.n_tokens == 0:
        cause = "--rare drop removed every token" if documents.n_tokens else "it holds no token"
        raise InputError(f"the corpus is empty: {cause}")
    return corpus


def _by_words(documents: Documents, tokens: str | None) -> Corpus:
    """Words are split into characters unless other tokens are asked for, also where they come as a corpus's tokens."""
    if not isinstance(documents, Corpus) or documents.preparation.tokens != "word" or tokens == "word":
        return split_words(documents, tokens or "char")
    if documents.preparation.rare == "merge":
        raise InputError('the rare words of this corpus are merged, and cannot be spelled: read it with docs="word"')
    words, kind = split_words(documents), tokens or "char"
    spelled = Corpus.from_documents(map(str, words.vocabulary), tokens=kind)
    steps = replace(words.preparation, tokens=kind, rare="keep")
    return replace(
        words,
        vocabulary=spelled.vocabulary,
        sequences=spelled.sequences.take(words.sequences.values),
        preparation=steps,
    )


def build_instance(documents: Documents, options: Options, table: CostTable | None = None) -> Instance:
    corpus = as_corpus(documents, options)
    options = with_corpus_defaults(options, corpus)
    refuse_small_budget(corpus, options)
    canonical = canonical_documents(
        corpus.sequences, table.merged if table else not callable(options.costs.document_pointer)
    )
    repeats = find_repeats(canonical.sequences, canonical.weights, options.max_n or 0, options.min_count, options.index)
    index = SuffixIndex.of(canonical.sequences.values, repeats)
    instance = Instance(corpus, options, canonical, index, ListedSize.of(repeats, options.shallow))
    refuse_clashes(instance)
    return instance


def build_problem(documents: Documents, options: Options, table: CostTable | None = None) -> Problem:
    return list_problem(build_instance(documents, options, table), table)


def list_problem(instance: Instance, table: CostTable | None = None) -> Problem:
    """Every candidate and pointer. A saved ``table`` of general costs replaces the options' costs."""
    options = instance.options
    check_size(instance.size, options)
    candidates = list_candidates(instance.index.text, instance.repeats())
    program = _lay_out(instance.documents, candidates, options.shallow)
    program = replace(program, no_overlap=options.no_overlap, budget=options.max_entries)
    program.forced[candidates.at(*instance.forced)] = True
    if options.free_tokens:
        program.forced[candidates.length == 1] = True
    problem = Problem(candidates, program, instance, table)
    if table is None and not options.costs.is_standard:
        problem = replace(problem, table=evaluate_costs(problem))
    problem = replace(problem, program=priced(problem))
    forbidden = candidates.at(*instance.forbidden)
    if len(forbidden) or problem.table is not None:
        problem = replace(problem, program=without_impossible(problem, forbidden))
    return problem


def with_corpus_defaults(options: Options, corpus: Corpus) -> Options:
    steps = corpus.preparation

    def phrase(string: Document) -> Phrase:
        tokens = (plain_token(token, steps.tokens) for token in split(string, steps.tokens))
        return tuple(lowered(token, steps.tokens) if steps.lowercase else token for token in tokens)

    return replace(
        options,
        tokens=steps.tokens,
        docs="word" if steps.docs == "word" else None,
        lowercase=steps.lowercase,
        rare=steps.rare,
        max_n=(5 if steps.tokens == "word" else 7) if options.max_n is None else options.max_n,
        forced=tuple(map(phrase, options.forced)),
        forbidden=tuple(map(phrase, options.forbidden)),
    )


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
