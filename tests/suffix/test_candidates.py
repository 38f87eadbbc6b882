import random
from collections import defaultdict

import numpy as np
import pytest

from dracula_milp import Corpus, InputError
from dracula_milp.core.sequences import Sequences
from oracle import CAP, candidates, ngram_counts
from problems import problem_of, strings_of


def random_corpus(seed):
    rng = random.Random(seed)
    documents = [
        "".join(rng.choices("abc"[: rng.randint(1, 3)], k=rng.randint(1, 12))) for _ in range(rng.randint(1, 5))
    ]
    return (
        documents + documents[: rng.randint(0, 2)] * rng.randint(1, 3),
        rng.choice([0, 1, 2, 3, 5]),
        rng.randint(1, 5),
    )


@pytest.mark.parametrize("index", ["array", "tree"])
@pytest.mark.parametrize("seed", range(40))
def test_candidates_counts_and_classes_match_a_plain_count(seed, index):
    documents, max_n, min_count = random_corpus(seed)

    problem = problem_of(documents, max_n=max_n, min_count=min_count, index=index)

    strings = strings_of(problem)
    assert strings == candidates(documents, max_n, min_count)
    counts = ngram_counts(documents, max_n)
    assert problem.candidates.count.tolist() == [counts[s] for s in strings]
    by_starts = defaultdict(list)
    for s in strings:
        starts = [(n, i) for n, d in enumerate(documents) for i in range(len(d)) if tuple(d[i : i + len(s)]) == s]
        by_starts[tuple(starts)].append(s)
    classes = problem.candidates.classes()
    found = [[strings[z] for z in classes[k]] for k in range(len(classes))]
    assert found == [members for members in by_starts.values() if len(members) > 1]


@pytest.mark.parametrize(
    ("documents", "keywords", "n_candidates", "n_classes"),
    [
        (["aabaabaax"], {"min_count": 1}, 29, 6),
        (["aabaabaax"], {}, 12, 3),
        (["xaxabxabxacxac"], {"min_count": 1}, 81, 15),
        (["xaxabxabxacxac"], {}, 15, 4),
        (["a" * 16], {}, 15, 0),
        (CAP, {"max_n": 3}, 21, 7),
    ],
)
def test_known_counts(documents, keywords, n_candidates, n_classes):
    found = problem_of(documents, **keywords).candidates

    assert (len(found), len(found.classes())) == (n_candidates, n_classes)


@pytest.mark.parametrize(
    ("name", "counts"), [("mr1000", (21_151, 7664, 316)), ("prot1", (411, 158, 6)), ("alice500", (500, 286, 59))]
)
def test_both_indices_agree_on_real_text(instance, name, counts):
    corpus = instance(name)

    array, tree = (problem_of(corpus.documents, **corpus.keywords, index=index) for index in ("array", "tree"))

    assert (array.corpus.n_tokens, len(array.candidates), len(array.candidates.classes())) == counts
    assert array.candidates.starting == tree.candidates.starting
    assert np.array_equal(array.program.source, tree.program.source)


def test_the_tree_takes_long_runs_and_more_symbols_than_lie_below_its_terminators():
    documents = [[7] * 3000, list(range(60_000)), [57_344, 57_345, 57_346]]

    array, tree = (problem_of(documents, tokens="word", max_n=4, index=index) for index in ("array", "tree"))

    assert array.candidates.starting == tree.candidates.starting


def test_find_tells_candidates_from_other_strings():
    problem = problem_of(["abab", "c"])

    found = problem.candidates.find(Sequences.from_lists([[0, 1], [1, 0], [2], [], [-1], [0, 1, 0], [9]]))

    assert [strings_of(problem)[z] if z >= 0 else None for z in found] == [("a", "b"), None, ("c",), *[None] * 4]


def test_the_size_is_counted_exactly_before_anything_is_built():
    n_pointers = problem_of(CAP).program.n_pointers

    assert problem_of(CAP, max_pointers=n_pointers).program.n_pointers == n_pointers
    with pytest.raises(InputError, match=f"{n_pointers} pointers.*--max-n"):
        problem_of(CAP, max_pointers=n_pointers - 1)


def test_duplicates_are_merged_and_order_is_forgotten():
    first, second = problem_of(["ba", "", "ab", "ba"]), problem_of(["ab", "ba", "ba"])

    assert first.documents.sequences == second.documents.sequences
    assert first.documents.weights.tolist() == [1, 2]
    assert first.documents.of_given.tolist() == [1, -1, 0, 1]


@pytest.mark.parametrize(
    ("documents", "message"),
    [
        ("one string", "not a single str"),
        ([None], "document 0"),
        (["a", float("nan")], "document 1"),
        ([[1.5]], "string or an integer"),
        ([[["nested"]]], "string or an integer"),
        ([b"bytes"], 'tokens="byte"'),
    ],
)
def test_bad_documents_are_named(documents, message):
    with pytest.raises(InputError, match=message):
        Corpus.from_documents(documents)


def test_rare_tokens_are_dropped_or_merged_into_a_token_of_their_own():
    texts = ["A a b <rare> <rare>", "c"]

    assert Corpus.from_documents(texts, lowercase=True, rare="drop").documents == [["a", "a", "<rare>", "<rare>"], []]
    merged = Corpus.from_documents(texts, lowercase=True, rare="merge")
    assert merged.documents == [["a", "a", "<<rare>>", "<rare>", "<rare>"], ["<<rare>>"]]
