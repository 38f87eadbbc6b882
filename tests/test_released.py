"""What earlier releases wrote still opens, and behaves as it did."""

import json
import pickle
import shutil

import pytest
from sklearn.base import clone

from dracula_milp import Dictionary, load, save, solve, sweep, verify
from released_files import FOLDERS, GRID, TEXTS, behaviour, cases, texts_of

pytestmark = pytest.mark.filterwarnings("ignore:the suffix cuts are left out")
EXPECTED = {version: json.loads((folder / "expected.json").read_text()) for version, folder in FOLDERS.items()}
RESULTS = [(version, name) for version in FOLDERS for name in cases(version)]
PICKLES = [(version, name) for version in FOLDERS for name in EXPECTED[version] if name.endswith(".pickle")]
NO_LIMIT = 2**31 - 1


def unpickled(version, name):
    return pickle.loads((FOLDERS[version] / name).read_bytes())


def test_the_files_of_version_2_hold_every_kind_of_certificate():
    def kind(name):
        saved = json.loads((FOLDERS[2] / f"{name}.json").read_text())
        assert saved["version"] == 2
        if (proof := saved["certificate"]) is None:
            return None
        if proof["program"] == "listed":
            return "listed", bool(proof["cut_rows"]), "general" if proof["costs"] else "standard"
        copies = "trivial" if not proof["multipliers"] else "limit" if 0 < proof["limit"] < NO_LIMIT else "no limit"
        return "first-use", bool(proof["cut_rows"]), copies

    assert set(map(kind, cases(2))) >= {
        None,
        ("listed", True, "standard"),
        ("listed", True, "general"),
        ("listed", False, "general"),
        ("first-use", False, "no limit"),
        ("first-use", True, "no limit"),
        ("first-use", True, "limit"),
        ("first-use", False, "trivial"),
    }


@pytest.mark.parametrize(("version", "name"), RESULTS)
def test_a_saved_result(version, name, tmp_path):
    result, expected = load(FOLDERS[version] / f"{name}.json"), EXPECTED[version][f"{name}.json"]
    save(result, tmp_path / "again.json")

    for opened in (result, load(tmp_path / "again.json")):
        assert {key: opened.to_dict()[key] for key in expected["summary"]} == expected["summary"]
        assert verify(opened).certified_bound == pytest.approx(expected["certified_bound"])
    assert behaviour(Dictionary.from_result(result)) == EXPECTED[version][f"{name}-dictionary.pickle"]


@pytest.mark.parametrize(("version", "name"), [(1, "standard"), (2, "standard"), (2, "first-use-cuts")])
def test_a_solve_goes_on_from_a_saved_result(version, name):
    start = load(FOLDERS[version] / f"{name}.json")
    result = solve(texts_of(name), start=start, **cases(version)[name])

    assert (result.status, result.objective) == ("optimal", start.objective)


@pytest.mark.parametrize(("version", "name"), PICKLES)
def test_a_pickle(version, name):
    model = unpickled(version, name)

    assert behaviour(model) == EXPECTED[version][name]
    assert behaviour(pickle.loads(pickle.dumps(model))) == EXPECTED[version][name]


@pytest.mark.parametrize("version", FOLDERS)
def test_an_old_vectorizer_has_the_new_parameters_and_can_be_refitted(version):
    vectorizer = unpickled(version, "tokenizer-vectorizer.pickle")

    assert repr(clone(vectorizer)) == repr(vectorizer)
    assert vectorizer.get_params()["max_features"] is None
    assert ("char:cafe\u0301" in vectorizer.vocabulary_) == (version == 1)  # the first release did not compose text
    assert "char:caf\u00e9" in vectorizer.vocabulary_
    assert "char:cafe\u0301" not in vectorizer.fit(TEXTS).vocabulary_


@pytest.mark.parametrize("version", FOLDERS)
def test_a_sweep_table_is_reused(version, tmp_path):
    table, solved = shutil.copy(FOLDERS[version] / "sweep.csv", tmp_path), []

    rows = sweep(TEXTS, GRID, method="exact", output=table, progress=lambda row, *_: solved.append(row))

    assert solved == []
    for row, expected in zip(rows, EXPECTED[version]["sweep.csv"], strict=True):
        assert {key: row[key] for key in expected} == expected
