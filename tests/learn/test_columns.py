import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import load_npz
from sklearn.feature_extraction.text import CountVectorizer

from dracula_milp import Costs, Dictionary, DraculaVectorizer, Features, InputError, save, solve, transform_partitions
from dracula_milp.cli.main import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "rhymes.txt"
RHYMES = EXAMPLE.read_text().splitlines()
NEW = ["the owl the owl that rang the bell", "", "a heron"]
RULES = [
    {"min_df": 1},
    {"min_df": 2},
    {"min_df": np.float64(0.3), "binary": True},
    {"min_df": 2, "max_df": 0.5},
    {"min_df": 1, "max_df": 1},
    {"min_df": 3, "max_df": np.int64(3)},
    {"max_features": 9},
    {"max_features": 5, "max_df": 6, "binary": True},
]


@pytest.fixture(scope="module")
def bag():
    """With every cost negative, Top holds the ordinary n-gram counts."""
    reward = Costs(entry=-1, document_pointer=-1, entry_pointer=-1, character_pointer=-1)
    return solve([*RHYMES, ""], costs=reward, max_n=2, min_count=1, method="search")


@pytest.fixture(scope="module")
def result():
    return solve(RHYMES, method="relax")


@pytest.mark.parametrize("rules", RULES)
def test_the_rules_are_those_of_count_vectorizer(bag, rules):
    ours = DraculaVectorizer.from_result(bag, features="top", **rules)
    counter = CountVectorizer(ngram_range=(1, 2), token_pattern=r"\S+", lowercase=False, **rules).fit([*RHYMES, ""])
    names = ours.get_feature_names_out().tolist()

    # Which of two columns with equal totals it keeps is left to an unstable sort.
    assert sorted(ours.transform(RHYMES).sum(axis=0).A1) == sorted(counter.transform(RHYMES).sum(axis=0).A1)
    assert "max_features" in rules or sorted(names) == counter.get_feature_names_out().tolist()
    counter.set_params(vocabulary=names).fit(RHYMES)
    assert ours.transform(NEW).toarray().tolist() == counter.transform(NEW).toarray().tolist()
    rows = (vectorizer.inverse_transform(vectorizer.transform(NEW))[0] for vectorizer in (ours, counter))
    assert next(rows).tolist() == next(rows).tolist()


def test_the_defaults_keep_even_empty_columns(result):
    matrix = DraculaVectorizer.from_result(result, features="top").transform(RHYMES)

    assert matrix.shape == Features(result).X.shape
    assert matrix.sum(axis=0).min() == 0


def test_columns_are_chosen_after_flattening():
    whole = DraculaVectorizer(rho=0.5).fit(RHYMES)
    few = DraculaVectorizer(rho=0.5, max_features=7)
    matrix, full = few.fit_transform(RHYMES), whole.transform(RHYMES)

    columns = [whole.vocabulary_[name] for name in few.get_feature_names_out()]
    assert columns == sorted(columns)
    assert (matrix != full[:, columns]).nnz == 0
    assert sorted(matrix.sum(axis=0).A1) == sorted(full.sum(axis=0).A1)[-7:]
    assert matrix.indices.dtype == np.int32  # liblinear takes no other
    assert (pickle.loads(pickle.dumps(few)).transform(RHYMES) != matrix).nnz == 0
    assert set(few.set_params(binary=True).transform(RHYMES).data) == {1}


def test_a_dictionary_gives_the_matrix_that_its_columns_were_chosen_by(result):
    dictionary = Dictionary.from_result(result, features="top", min_df=2, binary=True)
    matrix = dictionary.transform(RHYMES)
    top = Dictionary.from_result(result).transform(RHYMES, "top").toarray() > 0

    assert matrix.toarray().tolist() == top[:, top.sum(axis=0) >= 2].tolist()
    assert len(dictionary.names) == dictionary.n_columns == matrix.shape[1]
    assert (next(transform_partitions(dictionary, RHYMES)) != matrix).nnz == 0


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"max_features": 0}, "max-features"),
        ({"max_features": 2.5}, "max-features"),
        ({"min_df": 1.5}, "min-df"),
        ({"min_df": -1}, "min-df"),
        ({"min_df": float("nan")}, "min-df"),
        ({"max_df": 0}, "max-df"),
        ({"max_df": "all"}, "max-df"),
        ({"binary": "yes"}, "binary"),
        ({"min_df": 3, "max_df": 2}, "fewer documents"),
        ({"min_df": 11, "max_df": 0.1}, "fewer documents"),
        ({"max_df": 0.01, "min_df": 0.005}, "no column is left"),
    ],
)
def test_bad_rules(result, rules, message):
    with pytest.raises(InputError, match=message):
        Dictionary.from_result(result, **rules)


@pytest.mark.parametrize("route", ["", "--workers 1"])
def test_the_command_chooses_by_the_saved_corpus(result, route, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(result, "d.json")
    Path("new.txt").write_text(NEW[0])
    expected = Dictionary.from_result(result, max_features=6, min_df=2, max_df=0.5, binary=True)
    flags = f"--max-features 6 --min-df 2 --max-df 0.5 --binary {route}"

    assert main(f"features new.txt --dictionary d.json -o x.npz {flags}".split()) == 0
    assert Path("x.npz.names").read_text().splitlines() == expected.names
    assert (load_npz("x.npz") != expected.transform(NEW[:1])).nnz == 0


def test_the_command_chooses_among_fractional_columns(result, tmp_path):
    totals = Features(result.fractional).flat().sum(axis=0)

    assert main(["features", str(EXAMPLE), "--fractional", "--max-features", "4", "-o", str(tmp_path / "x.npz")]) == 0
    assert sorted(load_npz(tmp_path / "x.npz").sum(axis=0)) == pytest.approx(sorted(totals)[-4:])
    assert len((tmp_path / "x.npz.names").read_text().splitlines()) == 4


def test_the_command_checks_the_rules_before_reading(tmp_path, capsys):
    assert main(["features", "missing.txt", "--min-df", "2.5", "-o", str(tmp_path / "x.npz")]) == 2
    assert "--min-df must be" in capsys.readouterr().err
