import re
from dataclasses import replace

import pytest

from dracula_milp import Corpus, InputError
from dracula_milp.report.summary import summary
from dracula_milp.report.text_table import text_table
from dracula_milp.report.tree import dictionary_tree
from dracula_milp.store.tables import read_csv, write_csv


def test_the_summary_has_the_figures_and_the_most_used_entries(small):
    text = " ".join(summary(small).split())
    assert "Cost 9 (the number of pointers; 12 with no dictionary of repeats) Lower bound none proved" in text
    assert "3 entries, depth 2" in text
    assert text.endswith("uses layer entry 2 2 aabaa 2 1 aa")
    assert not re.search("optimal|Gap|Decoding", text)


@pytest.mark.parametrize(
    ("certified", "words"),
    [(8, "8 (certified"), (7, "8 (the solver's, of which 7 is certified)"), (None, "8 (the solver's, with no cert")],
)
def test_the_summary_says_what_backs_the_bound(small, certified, words):
    text = summary(replace(small, bound=8.0, certified_bound=certified))
    assert words in text
    assert "11.11%" in text


def test_a_tiny_gap_is_not_shown_as_none(small):
    assert "under 0.01%" in summary(replace(small, bound=9 - 1e-7))


def test_the_summary_lists_what_decoding_loses(compress):
    corpus = Corpus.from_documents(["A b a B c"], lowercase=True, rare="drop")
    corpus = replace(corpus, preparation=replace(corpus.preparation, losses=("tabs became spaces",)))
    expected = "not give the original bytes: tabs became spaces; the text was lowercased; rare tokens were dropped"
    assert expected in summary(compress(corpus))


def test_the_tree_shows_how_entries_are_built(small):
    assert [" ".join(line.split()) for line in dictionary_tree(small).splitlines()[1:6]] == [
        "2 0 2 aabaa",
        "0 2 1 0 ├─ aa",
        "0 2 ├─ b",
        "0 2 1 3 └─ aa",
        "1 0 1 x",
    ]
    assert "Left out" not in dictionary_tree(small)
    assert dictionary_tree(small.compression) == dictionary_tree(small)


def test_the_tree_counts_what_it_leaves_out(large):
    def entries_in(text):
        return {match.strip() for match in re.findall(r"(?m)^ +[\d,]+ +[\d,]+ +[1-9] .*?((?:w\d+ ?)+)", text)}

    everything = {" ".join(entry) for entry in large.compression.dictionary}
    assert entries_in(dictionary_tree(large, top=0)) == everything
    part = dictionary_tree(large, top=5)
    assert f"Left out: {len(everything) - len(entries_in(part)):,} entries" in part


def test_a_deep_tree_stays_narrow_and_complete(compress):
    chain = ["a" * length for length in range(2, 40)]
    result = compress(["a" * 40], chain, tokens="char", max_n=0)
    text = dictionary_tree(result, top=0)
    assert set(chain) <= set(text.split())
    assert max(line.count("│") for line in text.splitlines()) <= 8


def test_spaces_and_bytes_can_be_seen(compress):
    assert "␣\\xff\\n␣" in dictionary_tree(compress([b" \xff\n "] * 2, tokens="byte"))


def test_hostile_tokens_reach_the_terminal_as_text(hostile):
    result, shown = hostile
    tree = dictionary_tree(result)
    assert all(text in tree for text in shown)
    assert (tree + summary(result)).replace("\n", "").isprintable()


def test_a_negative_top_is_refused(small):
    with pytest.raises(InputError, match="--top"):
        dictionary_tree(small, top=-1)


def test_a_text_table_aligns_numbers_right_and_escapes_controls():
    table = text_table(["name", "n"], [["a\x1b", 1200], ["b", None], ["c", 0.5]])
    assert table == "name       n\na\\x1b  1,200\nb\nc        0.5"


def test_csv_text_cannot_be_a_formula_and_reads_back(tmp_path):
    texts = ["=1+1", "+x", "-x", "@x", "\t=x", " =x", "'quoted", 'a,"b"\r\nc', "plain"]
    write_csv(tmp_path / "t.csv", [{"=name": text, "number": -1.5} for text in texts])
    lines = (tmp_path / "t.csv").read_text().splitlines()
    assert lines[:8] == ["'=name,number", *(f"'{text},-1.5" for text in texts[:7])]
    assert read_csv(tmp_path / "t.csv")[1] == [{"=name": text, "number": "-1.5"} for text in texts]
