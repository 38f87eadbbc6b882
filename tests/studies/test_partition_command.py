import gzip
from pathlib import Path

import pytest
from scipy.sparse import load_npz

from dracula_milp import save, solve
from dracula_milp.cli.main import main
from dracula_milp.studies import partitions

TEXT = "\ufeffa b a b\r\n\r\nb é a\n  \nc a b\rb a b a".encode()


@pytest.fixture(autouse=True, params=["word", "byte"])
def files(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(partitions, "PARTITION_SIZE", 6)
    Path("in.gz").write_bytes(gzip.compress(TEXT))
    Path("labels").write_text("1\n2\n3\n4\n")
    save(solve(["a b a b", "b a b é"], tokens=request.param, max_n=3, method="relax"), "d.json")


def features(*arguments):
    return main(["features", "in.gz", "--dictionary", "d.json", *arguments])


@pytest.mark.parametrize("reading", [[], ["--format", "text"]])
def test_partitions_give_the_files_of_one_pass(reading):
    for name, how in (("whole", []), ("parts", ["--workers", "1", *reading])):
        assert features("-o", f"{name}.svm", "--labels", "labels", "--rho", "0.5", *how) == 0
        assert features("-o", f"{name}.npz", *how) == 0
    assert Path("parts.svm").read_text().count("\n") == 4
    for ending in ("svm", "svm.names"):
        assert Path(f"parts.{ending}").read_bytes() == Path(f"whole.{ending}").read_bytes()
    assert (load_npz("parts.npz") != load_npz("whole.npz")).nnz == 0


@pytest.mark.parametrize("count", [3, 5])
def test_a_wrong_number_of_labels_leaves_no_file(capsys, count):
    Path("labels").write_text("1\n" * count)
    assert features("-o", "x.svm", "--labels", "labels", "--workers", "1") == 2
    assert f"has {count} labels" in capsys.readouterr().err
    assert not list(Path().glob("*x.svm*"))
