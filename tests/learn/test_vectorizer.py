import pickle
import signal
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sklearn
from scipy.sparse import issparse
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC
from sklearn.utils import estimator_checks

from dracula_milp import Costs, DraculaVectorizer, InputError, load, save, solve
from dracula_milp.core.options import Options
from dracula_milp.learn import quick_search

RHYMES = (Path(__file__).parents[2] / "examples" / "rhymes.txt").read_text().splitlines()
TEXTS = ["a very good film", "a very bad film", "very good indeed", "very bad indeed", "so good", "so bad"] * 2
LABELS = [1, 0] * 6


def same(a, b):
    return a.shape == b.shape and (a != b).nnz == 0


@pytest.mark.parametrize("features", ["flat", "top"])
@pytest.mark.parametrize("method", ["search", "exact", "relax", "auto"])
def test_fit_transform_is_fit_then_transform(method, features):
    vectorizer = DraculaVectorizer(method=method, features=features, max_n=3)

    matrix = clone(vectorizer).fit_transform(iter(RHYMES))

    assert same(matrix, vectorizer.fit(RHYMES).transform(RHYMES))
    assert matrix.shape == (len(RHYMES), len(vectorizer.get_feature_names_out()))
    assert type(matrix) is type(CountVectorizer().fit_transform(RHYMES))


def test_the_features_do_not_depend_on_the_solver(solver):
    documents = ["ababa", "aba", "ab", "ba"]
    dictionary = {"tokens": "char", "forced": ["ab", "ba"], "forbidden": ["aba", "a", "b"], "features": "top"}
    vectorizer = DraculaVectorizer(method="exact", solver=solver, no_start=True, cuts="none", **dictionary)

    matrix = vectorizer.fit_transform(documents)

    assert same(matrix, vectorizer.transform(documents))
    assert matrix.toarray()[:, :2].tolist() == [[1, 2], [1, 1], [1, 0], [0, 1]]


def test_the_default_fit_repeats_in_any_order_of_documents():
    first, second = DraculaVectorizer().fit(RHYMES), DraculaVectorizer().fit(RHYMES[::-1])

    assert (first.method, first.time_limit) == ("search", None)
    assert first.vocabulary_ == second.vocabulary_
    assert same(first.transform(RHYMES), second.transform(RHYMES))


@pytest.mark.parametrize(
    ("parameters", "gap"),
    [({}, 0.005), ({"gap": 0}, 0), ({"gap": 0.1}, 0.1), ({"method": "exact"}, 0), ({"time_limit": 5}, 0)],
)
def test_only_the_default_search_settles_for_a_small_gap(parameters, gap, monkeypatch):
    results = []
    monkeypatch.setattr(DraculaVectorizer, "_adopt", lambda _, result, __: results.append(result))

    DraculaVectorizer(**parameters).fit(TEXTS)

    assert results[0].options.gap == gap


@pytest.mark.parametrize(("n_tokens", "is_full"), [(100, True), (40_000, False), (1_000_000, True)])
def test_the_quick_search_spares_no_effort_on_a_tiny_or_a_large_corpus(n_tokens, is_full, monkeypatch):
    monkeypatch.setattr(quick_search, "solve_with", lambda tuning, *_, **__: tuning.effort)

    assert (quick_search.quick_search(["a" * n_tokens], {"tokens": "char"}) == 1) == is_full


def test_empty_and_unknown_documents_keep_their_rows():
    vectorizer = DraculaVectorizer()

    assert vectorizer.fit_transform(["", "a b", " ", "a b"]).sum(axis=1).astype(bool).tolist() == [[0], [1], [0], [1]]
    assert vectorizer.transform(["", "new words"]).nnz == 0
    assert vectorizer.count_skipped(["", "new a words"]).tolist() == [0, 2]


def test_a_tokenizer_and_the_names():
    vectorizer = DraculaVectorizer(tokenizer=lambda text: iter(text.split(",")), lowercase=True, features="top")
    vectorizer.fit(["New York,big"] * 4 + ["small"])

    names = vectorizer.get_feature_names_out()

    assert names.tolist() == ["small", "new york big", "char:big", "char:new york", "char:small"]
    rows = vectorizer.inverse_transform(vectorizer.transform(["small,NEW YORK", ""]))
    assert [row.tolist() for row in rows] == [["small", "char:new york"], []]


@pytest.mark.parametrize("tokenizer", [None, str.split])
@pytest.mark.parametrize(
    ("documents", "message"),
    [
        ("a bare string", "not a single str"),
        (None, "not a single NoneType"),
        (["a", None], "document 1: .* not None"),
        (["a", float("nan")], "document 1: .* not nan"),
        (pd.Series(["a", None], dtype="string"), "document 1: .* not <NA>"),
        (pd.DataFrame({"text": ["a"]}), "pass its text column"),
        (np.array([["a b"], ["c"]]), "ravel"),
    ],
)
def test_bad_documents_get_a_clear_error(documents, message, tokenizer):
    vectorizer = DraculaVectorizer(tokenizer=tokenizer).fit(["a b"])
    for method in (vectorizer.transform, vectorizer.fit, vectorizer.fit_transform):
        with pytest.raises(ValueError, match=message):
            method(documents)


@pytest.mark.parametrize(
    "parameters", [{"features": "deep"}, {"rho": -1}, {"tokenizer": "split"}, {"lam": -1}, {"lam": 2, "costs": Costs()}]
)
def test_bad_parameters_fail_at_fit(parameters):
    vectorizer = DraculaVectorizer(**parameters)
    with pytest.raises(InputError, match=next(iter(parameters))):
        vectorizer.fit(TEXTS)
    with pytest.raises(NotFittedError):
        vectorizer.transform(TEXTS)


def test_grid_search_in_two_processes_and_pickling():
    pipeline = make_pipeline(DraculaVectorizer(), MultinomialNB())
    grid = {"draculavectorizer__lam": np.array([0.5, 2]), "draculavectorizer__features": ["flat"]}

    search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2, error_score="raise").fit(pd.Series(TEXTS), LABELS)

    assert search.best_score_ == 1
    assert pickle.loads(pickle.dumps(search)).predict(["good enough", "too bad"]).tolist() == [1, 0]


def test_a_column_of_a_table_feeds_liblinear():
    table = pd.DataFrame({"text": TEXTS}, index=range(100, 112))
    model = make_pipeline(ColumnTransformer([("words", DraculaVectorizer(), "text")], sparse_threshold=1), LinearSVC())

    assert model.fit(table, LABELS).score(table, LABELS) == 1
    assert "words__char:good" in model[:-1].get_feature_names_out()
    assert LinearSVC().fit(DraculaVectorizer().fit_transform(TEXTS), LABELS).coef_.any()
    with sklearn.config_context(transform_output="pandas"):
        assert issparse(DraculaVectorizer().fit_transform(TEXTS))


def test_from_a_saved_compression(tmp_path):
    options = {"max_n": 3, "lam": 0.5, "lowercase": True, "method": "exact"}
    save(solve(RHYMES, **options), tmp_path / "rhymes.json")
    new = ["This IS the owl that rang"]

    vectorizer = DraculaVectorizer.from_result(load(tmp_path / "rhymes.json"), rho=0.5)

    assert same(vectorizer.transform(new), DraculaVectorizer(rho=0.5, **options).fit(RHYMES).transform(new))
    assert same(vectorizer.transform(new), clone(vectorizer).fit(RHYMES).transform(new))
    assert same(vectorizer.transform(new), make_pipeline(FrozenEstimator(vectorizer)).fit(TEXTS).transform(new))
    assert vectorizer.summary_["status"] == "optimal"
    with pytest.raises(InputError, match=r"load\(\)"):
        DraculaVectorizer.from_result("rhymes.json")


def test_an_interrupted_fit_raises_and_fits_nothing():
    def entry(_):
        signal.raise_signal(signal.SIGINT)
        return 0

    vectorizer = DraculaVectorizer(costs=Costs(entry=entry))
    with pytest.raises(KeyboardInterrupt):
        vectorizer.fit(["a"])
    assert not hasattr(vectorizer, "dictionary_")


def test_the_parameters_are_those_of_solve():
    parameters = DraculaVectorizer().get_params()

    assert {option.name for option in fields(Options)} <= parameters.keys()
    assert not any(callable(getattr(DraculaVectorizer, name)) for name in parameters)
    assert repr(DraculaVectorizer(lam=2)) == "DraculaVectorizer(lam=2)"


@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_estimator_repr",
        "check_estimator_tags_renamed",
        "check_valid_tag_types",
        "check_no_attributes_set_in_init",
        "check_parameters_default_constructible",
        "check_do_not_raise_errors_in_init_or_set_params",
        "check_get_params_invariance",
        "check_set_params",
        "check_mixin_order",
        "check_transformers_unfitted",
    ],
)
def test_the_checks_of_scikit_learn_that_need_no_numeric_input(check):
    getattr(estimator_checks, check)("DraculaVectorizer", DraculaVectorizer())


def test_without_scikit_learn_only_using_the_vectorizer_fails():
    script = """
import sys
sys.modules["sklearn"] = None
from dracula_milp import DraculaVectorizer, Features, solve
result = solve(["a b"], method="search")
print(Features(result).flat().shape)
for use in (DraculaVectorizer, lambda: DraculaVectorizer.from_result(result)):
    try:
        use()
    except ImportError as error:
        print(error)
"""
    lines = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split(
        "\n"
    )

    assert lines[0] == "(1, 4)"
    assert lines[1] == lines[2]
    assert 'pip install ".[learn]"' in lines[1]
