"""What the first release wrote still opens, and behaves as it did."""

import json
import pickle
import shutil

import pytest
from sklearn.base import clone

from dracula_milp import Dictionary, load, solve, sweep, verify
from released_files import FOLDER, GRID, TEXTS, behaviour, cases

pytestmark = pytest.mark.filterwarnings("ignore:the suffix cuts are left out")
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def unpickled(name):
    return pickle.loads((FOLDER / name).read_bytes())


@pytest.mark.parametrize("name", cases())
def test_a_saved_result(name):
    result, expected = load(FOLDER / f"{name}.json"), EXPECTED[f"{name}.json"]

    assert {key: result.to_dict()[key] for key in expected["summary"]} == expected["summary"]
    assert verify(result).certified_bound == pytest.approx(expected["certified_bound"])
    assert behaviour(Dictionary.from_result(result)) == EXPECTED[f"{name}-dictionary.pickle"]


def test_a_solve_goes_on_from_a_saved_result():
    start = load(FOLDER / "standard.json")
    result = solve(TEXTS, start=start, **cases()["standard"])

    assert (result.status, result.objective) == ("optimal", start.objective)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(".pickle")])
def test_a_pickle(name):
    model = unpickled(name)

    assert behaviour(model) == EXPECTED[name]
    assert behaviour(pickle.loads(pickle.dumps(model))) == EXPECTED[name]


def test_an_old_vectorizer_has_the_new_parameters_and_composes_text_once_refitted():
    vectorizer = unpickled("tokenizer-vectorizer.pickle")

    assert repr(clone(vectorizer)) == repr(vectorizer)
    assert vectorizer.get_params()["max_features"] is None
    assert {"char:cafe\u0301", "char:caf\u00e9"} <= vectorizer.vocabulary_.keys()
    assert "char:cafe\u0301" not in vectorizer.fit(TEXTS).vocabulary_


def test_a_sweep_table_is_reused(tmp_path):
    table, solved = shutil.copy(FOLDER / "sweep.csv", tmp_path), []

    rows = sweep(TEXTS, GRID, method="exact", output=table, progress=lambda row, *_: solved.append(row))

    assert solved == []
    for row, expected in zip(rows, EXPECTED["sweep.csv"], strict=True):
        assert {key: row[key] for key in expected} == expected
