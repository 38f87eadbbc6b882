import pickle
import random
import tracemalloc

import numpy as np
import pytest

from dracula_milp import Dictionary, Features, load, save
from dracula_milp.core.sequences import Sequences
from dracula_milp.learn.covering import cover_text
from dracula_milp.learn.names import column_names
from dracula_milp.learn.trie import Trie
from long_entries import doubling, fibonacci, from_parts, ladder


def random_strings(rng):
    words = {tuple(rng.choices([0, 0, 1, 300], k=rng.randint(1, 7))) for _ in range(rng.randint(0, 25))}
    documents = [rng.choices([0, 0, 0, 1, 1, 300, -1], k=rng.randint(0, 30)) for _ in range(4)]
    return sorted(words), documents


def occurrences(words, wanted, documents):
    text = [token for document in documents for token in (*document, None)]
    places = [place for place, token in enumerate(text) if token is not None]
    return [(i, w) for i, at in enumerate(places) for w in wanted if tuple(text[at : at + len(words[w])]) == words[w]]


@pytest.mark.parametrize("seed", range(30))
def test_the_trie_finds_every_occurrence(seed):
    rng = random.Random(seed)
    words, documents = random_strings(rng)
    wanted = [w for w in range(len(words)) if rng.random() < 0.8]
    trie = Trie.of(Sequences.from_lists(words), np.array(wanted, int))

    longest = trie.longest(Sequences.from_lists(documents))
    position, word = trie.with_prefixes(np.flatnonzero(longest >= 0), longest[longest >= 0])

    assert sorted(zip(position.tolist(), word.tolist(), strict=True)) == occurrences(words, wanted, documents)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("prices", [[1], [0], [1, 2, 3]])
def test_ties_go_to_the_earliest_and_then_the_longest_pointer(seed, prices):
    rng = random.Random(seed)
    words, documents = random_strings(rng)
    price, size = rng.choices(prices, k=len(words)), sum(map(len, documents))
    found = occurrences(words, range(len(words)), documents)
    best = [(0, [])]
    for last in range(size):
        over = [(best[i][0] + price[w], i, -len(words[w]), w) for i, w in found if i <= last < i + len(words[w])]
        cost, i, _, w = min(over, default=(best[last][0], last, -1, -1))
        best.append((cost, [*best[i][1], (i, w)]))
    strings = Sequences.from_lists(words)
    trie = Trie.of(strings, np.arange(len(words)))

    position, word = cover_text(Sequences.from_lists(documents), trie, strings.lengths, np.array(price, float))

    assert list(zip(position.tolist(), word.tolist(), strict=True)) == best[-1][1]


@pytest.mark.parametrize(("make", "depth"), [(doubling, 16), (fibonacci, 22), (lambda k: ladder(k, 20), 100)])
def test_long_and_deep_entries_are_saved_and_counted(make, depth, tmp_path):
    made = make(depth)
    save(made, tmp_path / "r.json")
    result = load(tmp_path / "r.json")
    corpus, dictionary = result.compression.corpus, pickle.loads(pickle.dumps(Dictionary.from_result(result)))
    dictionary.transform(corpus)  # loads the compiler outside the measurement

    tracemalloc.start()
    top = dictionary.transform(corpus, "top")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    assert result.compression.depth == depth
    assert result.compression.decode() == made.compression.corpus.documents
    assert top.sum() == len(result.compression.document_pointers)
    assert peak < 100 * corpus.n_tokens  # a list of all occurrences would take several times this
    letters = Features(result).flat().sum(axis=0)[result.compression.dictionary_size :]
    assert letters.tolist() == np.bincount(corpus.sequences.values).tolist()
    assert max(map(len, dictionary.names)) <= 256
    assert len(set(dictionary.names)) == dictionary.n_columns


def test_long_names_are_cut_in_the_middle_and_stay_distinct():
    texts = ["a" * 256, *("s" * 150 + middle + "e" * 150 for middle in "xyz")]
    names = Features(from_parts({text: list(text) for text in texts}, [texts])).names

    cut = "s" * 120 + "…" + "e" * 40 + " (301 tokens)"
    assert names[:4] == ["a" * 256, cut, f"{cut} #2", f"{cut} #3"]


def test_a_few_long_tokens_keep_their_whole_name():
    assert column_names(Sequences.from_lists([[0] * 5]), ["w" * 300], "word")[0] == " ".join(["w" * 300] * 5)
