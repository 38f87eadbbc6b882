import io
import shutil
from pathlib import Path

import pytest
from scipy.io import mmread
from scipy.sparse import load_npz
from sklearn.datasets import load_svmlight_file

from dracula_milp import DraculaVectorizer, Features, load, save, solve
from dracula_milp.cli.main import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "rhymes.txt"
RHYMES = EXAMPLE.read_text().splitlines()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(EXAMPLE, tmp_path / "in.txt")
    monkeypatch.chdir(tmp_path)


def features(arguments):
    return main(["features", *arguments.split()])


def names(path):
    return Path(path).read_text(encoding="utf-8").split("\n")[:-1]


def read(path, n_columns):
    if path.endswith(".svm"):
        return load_svmlight_file(path, n_features=n_columns, zero_based=False)[0].toarray()
    return (load_npz if path.endswith(".npz") else mmread)(path).toarray()


@pytest.mark.parametrize("output", ["x.npz", "x.mtx", "x.svm"])
def test_each_format_holds_the_vectorizers_matrix(output):
    vectorizer = DraculaVectorizer(method="exact", rho=1 / 3)
    expected = vectorizer.fit_transform(RHYMES).toarray()

    assert features(f"in.txt --method exact --rho {1 / 3} -o {output}") == 0
    assert names(f"{output}.names") == vectorizer.get_feature_names_out().tolist()
    assert read(output, expected.shape[1]).tolist() == expected.tolist()


def test_a_saved_dictionary_reads_new_text_with_its_own_steps(capsys):
    Path("train.txt").write_text("Ab\nab\n\nab\nAB\n\nab\nab\n")
    Path("new.txt").write_text("AB\nab\n\nz\n")
    assert features("train.txt --tokens char --docs paragraph --lowercase --save d.json -o train.npz") == 0
    capsys.readouterr()

    assert features("new.txt --dictionary d.json --features top -o new.npz") == 0
    assert "2 rows" in (message := capsys.readouterr().err) and "1 unknown" in message
    assert names("new.npz.names") == names("train.npz.names")
    expected = DraculaVectorizer.from_result(load("d.json"), features="top").transform(["ab ab", "z"])
    assert load_npz("new.npz").toarray().tolist() == expected.toarray().tolist()
    assert load_npz("new.npz").sum(axis=1).tolist() == [1, 0]

    assert features("--dictionary d.json -o again.npz --quiet") == 0
    assert capsys.readouterr().err == ""
    assert (load_npz("again.npz") != load_npz("train.npz")).nnz == 0


def test_a_table_keeps_a_row_per_record_beside_its_labels():
    Path("t.csv").write_text('id,text\n1,a b a b\n2,\n3,"a b"\n4,\n')
    Path("y.txt").write_text("1\n-1\n0.5\n+2\n")
    features("in.txt --docs file --save d.json -o x.npz")

    for source in ("--method exact", "--dictionary d.json"):
        assert features(f"t.csv --column text --labels y.txt -o t.svm {source}") == 0
        assert load_svmlight_file("t.svm")[1].tolist() == [1, -1, 0.5, 2]


def test_fractional_features():
    Path("a.txt").write_text("a" * 16)
    expected = Features(solve(["a" * 16], tokens="char", method="relax").fractional)

    assert features("a.txt --tokens char --fractional --divide-by-t -o a.npz") == 0
    assert load_npz("a.npz").toarray() == pytest.approx(expected.flat(divide_by_t=True).toarray())
    assert names("a.npz.names") == expected.names


def test_standard_output_holds_only_the_matrix(capfdbinary):
    assert features("in.txt -o - --output-format npz --names n.txt") == 0

    assert load_npz(io.BytesIO(capfdbinary.readouterr().out)).shape == (len(RHYMES), len(names("n.txt")))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("in.txt -o x.csv", "cannot tell the format"),
        ("-o x.npz", "name an INPUT"),
        ("in.txt -o x.npz --names in.txt", "also an input"),
        ("in.txt -o x.svm --labels y.txt --names y.txt", "also an input"),
        ("in.txt -o x.npz --rho -1", "--rho must be"),
        ("in.txt -o x.npz --features top --rho 2", "flat only"),
        ("in.txt -o x.npz --divide-by-t", "needs --fractional"),
        ("in.txt -o x.npz --fractional --method search --max-pointers 9", "pointers of the model"),
        ("in.txt -o x.npz --fractional --method exact", "relax or search"),
        ("in.txt -o x.npz --labels y.txt", "only the SVMlight"),
        ("in.txt -o x.svm --labels y.txt", "1 labels for 12 documents"),
        ("in.txt -o x.svm --labels in.txt", "line 1 of in.txt"),
        ("in.txt -o - --output-format mtx --names -", "only one of"),
        ("in.txt -o x.npz --dictionary d.json --lam 2", "--lam has no use"),
        ("in.txt -o x.npz --dictionary d.json --fractional", "needs a new solve"),
        ("in.txt -o x.npz --dictionary d.json --tokens char", "--tokens differs"),
        ("in.txt -o x.npz --dictionary d.json --names d.json", "also an input"),
    ],
)
def test_a_bad_request_writes_nothing(arguments, message, capsys):
    Path("y.txt").write_text("1\n")
    save(solve(["a"], method="search"), "d.json")
    before = {path: path.read_bytes() for path in Path().iterdir()}

    assert features(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("fractional", ["", "--fractional"])
def test_a_vocabulary_gives_a_row_for_each_line(fractional):
    Path("words.txt").write_text("AB ab ab\nab c\n")
    assert (
        features(f"words.txt --preset vocabulary --lowercase --features top --save d.json -o a.npz {fractional}") == 0
    )
    assert features("words.txt --dictionary d.json --features top -o b.npz") == 0

    for output in ("a.npz", "b.npz"):
        assert load_npz(output).toarray()[:, names(f"{output}.names").index("ab")].tolist() == [3, 1]


def test_the_tokens_under_dropped_columns_are_reported(capsys):
    Path("pairs.txt").write_text("a b\n" * 5 + "c d\n" * 4)

    assert features("pairs.txt --features top --max-features 1 -o x.npz") == 0
    assert "0 unknown tokens skipped, 8 tokens lost with dropped columns" in capsys.readouterr().err
