"""Segments, costs and dropped tokens of new text, under each rule, against a brute force."""

import math
import pickle
import random
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from dracula_milp import (
    Corpus,
    Costs,
    Dictionary,
    DraculaVectorizer,
    DraculaWarning,
    Features,
    InputError,
    load,
    save,
    solve,
)
from dracula_milp.learn import tiling
from released_files import FOLDERS, TEXTS

pytestmark = pytest.mark.filterwarnings("ignore:the suffix cuts are left out")
VOCABULARY = {"docs": "word", "max_n": 0, "shallow": True, "lam": 0, "no_overlap": True, "free_tokens": True}


def fitted(documents, **options):
    return Dictionary.from_result(solve(documents, method="exact", **options))


def random_texts(rng, letters, n_texts, longest):
    return ["".join(rng.choices(letters, k=rng.randint(0, longest))) for _ in range(n_texts)]


def counts(dictionary, text, features="top"):
    row = dictionary.transform([text], features).toarray()[0]
    return {name: count for name, count in zip(dictionary.names, row.tolist(), strict=True) if count}


def best_tiling(text, prices):
    """The fewest bare letters, and the least cost with so few, over every way to cut the text."""

    @cache
    def best(rest):
        if not rest:
            return 0, 0
        ways = [(best(rest[1:])[0] + 1, best(rest[1:])[1])]
        for entry, price in prices.items():
            if rest.startswith(entry):
                ways.append((best(rest[len(entry) :])[0], best(rest[len(entry) :])[1] + price))
        return min(ways)

    return best(text)


@pytest.mark.parametrize("no_overlap", [False, True])
@pytest.mark.parametrize("rare", ["keep", "drop"])
@pytest.mark.parametrize("seed", range(6))
def test_segments_spell_the_text_and_agree_with_transform_and_cost(seed, rare, no_overlap):
    rng = random.Random(seed)
    result = solve(["abcab", *random_texts(rng, "aabc", 4, 9)], tokens="char", tau=0.25, lam=0.5, rare=rare, gap=0.5)
    dictionary, known = Dictionary.from_result(result, no_overlap=no_overlap), result.compression.corpus.vocabulary
    texts = random_texts(rng, "aaabbcz", 20, 12)

    for text, cost in zip(texts, dictionary.cost(texts), strict=True):
        segments = dictionary.segment(text)
        bare = [text[start:end] for start, end, entry in segments if entry is None]
        used = [(text[start:end], "".join(entry)) for start, end, entry in segments if entry is not None]
        assert segments == sorted(segments, key=lambda segment: segment[:2])
        assert {k for start, end, _ in segments for k in range(start, end)} == set(range(len(text)))
        assert all("".join(c for c in spanned if c in known or rare == "keep") == entry for spanned, entry in used)
        assert counts(dictionary, text) == Counter([e for _, e in used] + [f"char:{c}" for c in bare if c in known])
        assert cost == len(used) + (1 + 0.25 + 0.5) * len(bare)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_without_overlaps_new_text_gets_a_best_tiling(seed, compiled, monkeypatch):
    monkeypatch.setattr(tiling._tile, "_compiled", compiled)
    rng = random.Random(seed)
    forced = sorted(set(random_texts(rng, "abc", 7, 4)) - {""})
    price = cache(lambda source: rng.choice([1, 1, 2, 0.5, -1] if seed % 2 else [1]))
    costs = Costs(document_pointer=lambda _, __, source: price(source))
    result = solve(forced, tokens="char", min_count=1, forced=forced, costs=costs, method="exact")
    dictionary = Dictionary.from_result(result, no_overlap=True)
    prices = {"".join(entry): price(entry) for entry in result.compression.dictionary}
    texts = random_texts(rng, "aaabbbcccz", 30, 12)

    for text, cost in zip(texts, dictionary.cost(texts, uncovered=0), strict=True):
        segments = dictionary.segment(text)
        assert "".join(text[start:end] for start, end, _ in segments) == text
        assert (sum(entry is None for *_, entry in segments), cost) == best_tiling(text, prices)


def test_an_unknown_line_costs_more_than_a_usual_one():
    dictionary = fitted(["user bob logged in", "user ann logged in"] * 3, tau=0.1, lam=2, alpha=0.1)

    assert dictionary.cost(["user bob logged in", "kernel panic panic", ""]).tolist() == pytest.approx([1, 3.9, 0])
    assert dictionary.cost(["kernel panic", "user ann logged in"], uncovered=math.inf).tolist() == [math.inf, 1]
    assert dictionary.cost([]).tolist() == dictionary.segment("") == []
    with pytest.raises(InputError, match="not a single str"):
        dictionary.cost("kernel panic")
    with pytest.raises(InputError, match="uncovered must be a number"):
        dictionary.cost(["kernel"], uncovered=math.nan)


def test_an_entry_spans_the_tokens_that_the_fit_drops():
    dictionary = fitted(["a b"] * 4, rare="drop")

    assert dictionary.segment("x a y b") == [(0, 1, None), (1, 4, ("a", "b")), (2, 3, None)]


def test_under_general_costs_the_price_of_an_uncovered_token_is_known_or_asked_for(tmp_path):
    result = solve(["a b"] * 4, costs=Costs(entry=0.5, document_pointer=3), method="exact")
    save(result, tmp_path / "general.json")

    assert Dictionary.from_result(result).cost(["a b x"]).tolist() == [3 + 4.5]
    for dictionary in (Dictionary.from_result(load(tmp_path / "general.json")), fitted(["a"], costs=Costs(entry=len))):
        with pytest.raises(InputError, match=r"general costs .* pass uncovered="):
            dictionary.cost(["x"])
        assert dictionary.cost(["x"], uncovered=7).tolist() == [7]


@pytest.mark.parametrize("version", FOLDERS)
def test_a_released_pickle_segments_and_says_what_cost_needs(version):
    old = pickle.loads(pickle.dumps(pickle.loads((FOLDERS[version] / "standard-dictionary.pickle").read_bytes())))
    new = Dictionary.from_result(load(FOLDERS[version] / "standard.json"))
    texts = [*TEXTS, "a strange heron"]

    with pytest.raises(InputError, match="tau and lam"):
        old.cost(texts)
    assert old.cost(texts, uncovered=1.75).tolist() == new.cost(texts).tolist()
    assert list(map(old.segment, texts)) == list(map(new.segment, texts))
    assert not old.count_dropped(texts).any()


def test_a_released_pickle_with_dropped_columns_counts_their_tokens_under_top_only():
    old = pickle.loads((FOLDERS[2] / "pruned-dictionary.pickle").read_bytes())
    new = Dictionary.from_result(load(FOLDERS[2] / "standard.json"), max_features=9, min_df=2, binary=True)

    assert old.count_dropped(TEXTS, "top").tolist() == new.count_dropped(TEXTS, "top").tolist() != [0] * len(TEXTS)
    with pytest.raises(InputError, match="earlier release"):
        old.count_dropped(TEXTS)


@pytest.mark.parametrize("features", ["top", "flat"])
@pytest.mark.parametrize("seed", range(8))
def test_a_token_is_dropped_if_no_kept_column_counts_it(seed, features):
    rng = random.Random(seed)
    result = solve(["abcdabcdab"] * 3 + random_texts(rng, "aabcd", 5, 9), tokens="char", lam=0.5, gap=0.5)
    compression, texts = result.compression, [*random_texts(rng, "aabbcdz", 20, 12), "abcdabcdab"]
    dictionary = Dictionary.from_result(result, features=features, max_features=rng.randint(1, 4), max_df=0.8)
    entries, known = compression.dictionary, compression.corpus.vocabulary
    names = ["".join(entry) for entry in entries] + [f"char:{token}" for token in known]

    def counted(source, at):
        if names[source] in dictionary.names:
            return set(range(at, at + compression.source_lengths[source]))
        parts = compression.entry_pointers.of(source) if features == "flat" and source < len(entries) else []
        return set().union(*(counted(part, at + offset) for offset, part in parts))

    def expected(text):
        lost = {k for k, letter in enumerate(text) if letter in known}
        for start, _, entry in dictionary.segment(text):
            if entry is not None or text[start] in known:
                lost -= counted(names.index("".join(entry or f"char:{text[start]}")), start)
        return len(lost)

    assert dictionary.count_dropped(texts).tolist() == list(map(expected, texts))
    assert dictionary.apply(texts).skipped.tolist() == [sum(c not in known for c in text) for text in texts]


def test_the_vectorizer_segments_costs_and_tallies_through_its_tokenizer():
    vectorizer = DraculaVectorizer(tokenizer=lambda text: text.split(","), features="top", max_features=1)
    vectorizer.fit(["a,b"] * 5 + ["c,d"] * 4)

    assert vectorizer.segment("c,d,x") == [(0, 2, ("c", "d")), (2, 3, None)]
    assert vectorizer.cost(["c,d,x"]).tolist() == [3]
    assert vectorizer.count_dropped(["c,d,x", "a,b"]).tolist() == [2, 0]
    assert vectorizer.count_skipped(["c,d,x", "a,b"]).tolist() == [1, 0]


def test_a_compression_serves_as_its_result_does():
    result = solve(TEXTS, tau=0.5, lam=0.25, lowercase=True, method="exact")
    new = [*TEXTS, "The cold STRANGE heron stood"]

    for kind in (Dictionary, DraculaVectorizer):
        whole, bare = kind.from_result(result, min_df=2), kind.from_result(result.compression, min_df=2)
        assert (whole.transform(new) != bare.transform(new)).nnz == 0
        assert whole.cost(new).tolist() == bare.cost(new).tolist()
    assert bare.lowercase and bare.summary_.items() <= whole.summary_.items()


def test_a_compression_with_general_costs_prices_entries_as_its_documents_did():
    costs = Costs(document_pointer=lambda _, __, source: len(source) / 2)
    compression = solve(["a b"] * 9 + ["c"], costs=costs, forced=["a b", "a"], forbidden=["b"]).compression

    with pytest.warns(DraculaWarning, match="a Compression has no table"):
        assert Dictionary.from_result(compression).cost(["a b c"], uncovered=9).tolist() == [1.5]


def test_the_rule_against_overlaps_comes_from_the_result():
    result = solve(["ab", "bc"] * 3, tokens="char", method="exact")
    tiled = replace(result, options=replace(result.options, no_overlap=True))

    assert counts(Dictionary.from_result(result), "abc") == {"ab": 1, "bc": 1}
    assert counts(Dictionary.from_result(tiled), "abc") == {"char:a": 1, "bc": 1}


def test_a_vocabulary_cuts_each_word_and_gives_one_row_for_the_text():
    texts = ["low lower  lowest", "", "slow\tslower low", "lowest low"]
    vectorizer = DraculaVectorizer(**VOCABULARY, max_entries=9, features="top", method="exact", no_start=True)
    matrix, dictionary = vectorizer.fit_transform(texts), vectorizer.dictionary_

    assert matrix.shape[0] == 4 and matrix.sum() == vectorizer.summary_["objective"] == dictionary.cost(texts).sum()
    assert vectorizer.summary_["dictionary_size"] == 9
    assert dictionary.segment(" lo w low?") == [
        *[(1, 2, ("l",)), (2, 3, ("o",)), (4, 5, ("w",))],
        *[(6, 9, ("l", "o", "w")), (9, 10, None)],
    ]
    assert (dictionary.cost(["low? low"]).tolist(), vectorizer.count_skipped(["low? low"]).tolist()) == ([3], [1])
    assert (dictionary.transform(Corpus.from_documents(texts, tokens="char")) != matrix).nnz == 0


def test_a_vectorizer_counts_texts_and_not_words_for_min_df():
    vectorizer = DraculaVectorizer(docs="word", features="top", min_df=2).fit(["ab ab ab ab cd cd", "cd cd"])

    assert list(vectorizer.vocabulary_) == ["cd"]


def test_the_vectorizer_takes_no_preset():
    with pytest.raises(TypeError, match="preset"):
        DraculaVectorizer(preset="grammar")


@pytest.mark.parametrize("rules", [{"no_overlap": True}, {"no_overlap": True, "free_tokens": True}, {"max_entries": 4}])
@pytest.mark.parametrize("seed", range(4))
def test_the_fitted_texts_are_cut_as_the_solve_cut_them(seed, rules):
    texts = ["abc", *random_texts(random.Random(seed), "aabc", 6, 10)]
    vectorizer = DraculaVectorizer(tokens="char", lam=0.25, gap=0.005, **rules)
    result = solve(texts, tokens="char", lam=0.25, method="search", gap=0.005, **rules)

    assert (vectorizer.fit_transform(texts) != Features(result).flat()).nnz == 0
    assert vectorizer.cost(texts).sum() == len(result.compression.document_pointers)
    assert vectorizer.summary_["dictionary_size"] <= rules.get("max_entries", math.inf)
