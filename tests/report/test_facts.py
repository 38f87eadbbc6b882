"""What the summary and the page say of costs, rules and changed models."""

from dataclasses import replace

import pytest

from dracula_milp import Costs, read_corpus, solve
from dracula_milp.core.result import ChangedModel
from dracula_milp.report import summary as summary_module
from dracula_milp.report.facts import facts
from dracula_milp.report.summary import summary
from long_entries import doubling


@pytest.mark.parametrize(
    ("prices", "words"),
    [
        ({}, "the number of pointers"),
        (
            {"tau": 0.1, "lam": 3, "alpha": 0.5},
            "1 per pointer in a document, 3 in an entry, 1.5 to a character, 0.1 per entry",
        ),
        ({"lam": 0}, "1 per pointer in a document"),
        ({"tau": 1, "free_tokens": True}, "1 per pointer, 1 per entry"),
    ],
)
def test_the_cost_stands_beside_that_of_single_tokens(compress, prices, words):
    documents = ["abab", "abc", "abc"]
    plain = compress(documents, tokens="char", max_n=1, **prices).objective
    result = compress(documents, tokens="char", **prices)

    assert facts(result)["Cost"] == f"{result.objective:g} ({words}; {plain:g} with no dictionary of repeats)"


def test_general_costs_get_no_comparison(compress):
    result = replace(compress(["a b"] * 2, costs=Costs(entry=2)), standard_costs=False)
    assert facts(result)["Cost"] == "6 (the sum of the general costs of the entries and pointers)"
    assert facts(result.compression)["Cost"] == "6"


def test_a_grammar_is_reported_by_its_size():
    figures = facts(solve(["abcabcabcd"], tokens="char", preset="grammar", method="exact"))  # S -> AAAd, A -> abc

    assert figures["Grammar size"] == "9 (the rules' symbols, plus one per rule; lower bound 9)"
    assert figures["Rules"] == "pointers do not overlap; single tokens are free"
    assert "Pieces" not in figures


def test_a_vocabulary_is_reported_by_its_pieces():
    figures = facts(solve(["low low lower"], preset="vocabulary", max_entries=6, method="exact"))  # low low low|e|r

    assert figures["Pieces"] == "1.6667 per word (5 in 3 words)"
    assert "at most 6 entries; entries are built from characters alone" in figures["Rules"]
    assert "Grammar size" not in figures


def test_a_plain_result_names_no_rule(compress):
    assert not facts(compress(["a b"] * 2)).keys() & {"Rules", "Model", "Read as", "Grammar size", "Pieces"}


def test_the_summary_says_how_the_input_was_read(compress, tmp_path):
    (tmp_path / "t.csv").write_text("id;text\n1;the owl\n2;the owl\n")
    assert "Read as      csv, utf-8, separator ';', a header, column 2 (text)\n" in summary(
        compress(read_corpus(tmp_path))
    )


def test_a_changed_model_is_named(small):
    text = summary(replace(small, bound=9.0, changed_model=ChangedModel(("few\x1b",), ("layer",))))

    assert "changed (added: few\\x1b, layer): the status and the bound hold for that model alone" in text
    assert "verify cannot see its constraints" in text


def test_an_objective_of_the_user_takes_the_bound_and_the_gap(small):
    figures = facts(replace(small, changed_model=ChangedModel(sense="maximize", objective=12.0, bound=15.0)))

    assert [figures[name].split()[0] for name in ("Objective", "Upper bound", "Gap", "Cost")] == [
        "12",
        "15",
        "25.00%",
        "9",
    ]
    assert "Lower bound" not in figures


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread")])
def test_the_figures_outlive_a_lack_of_memory_or_threads(monkeypatch, error):
    def fail(compression):
        raise error

    monkeypatch.setattr(summary_module, "repeats_text", fail)
    text = summary(doubling(5))

    assert "Cost         12" in text and "Most used entries" in text
