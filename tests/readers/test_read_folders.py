import gzip
import random

import pytest

from dracula_milp import DraculaWarning, InputError, read_corpus
from dracula_milp.readers.files import list_files
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.streamed import stream_documents

FILES = ("a.log", "a.log.1", "notes.txt", "old/b.log", "old/deep/c.log", "older/d.txt")


@pytest.fixture
def folder(tmp_path):
    for name in FILES:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("a b a\n")
    return tmp_path


@pytest.mark.parametrize("keywords", [{}, {"tokens": "byte"}, {"docs": "file"}, {"encoding": "utf-8"}], ids=str)
def test_binary_files_in_a_folder_are_skipped_and_not_counted(folder, keywords):
    (folder / "core").write_bytes(random.Random(0).randbytes(5000))
    (folder / "old/wtmp.gz").write_bytes(gzip.compress(b"\7\0\0\0ann\0\0\0\0\0" * 500))
    (folder / "x.zip").write_bytes(b"PK\x03\x04 a b")
    with pytest.warns(DraculaWarning, match=r"3 binary file\(s\) are skipped: .*core, .*wtmp.gz, .*x.zip"):
        corpus = read_corpus(folder, max_input_bytes=100, **keywords)
    assert (corpus.places.files, len(corpus), len(corpus.inputs)) == (FILES, 6, 6)
    with pytest.warns(DraculaWarning, match="3 binary"):
        assert list(stream_documents(list_files(folder), ReadOptions(format="text"), 1)) == ["a b a"] * 6
    assert len(read_corpus(folder, tokens="byte", docs="file", exclude="*.gz")) == 8
    with pytest.raises(InputError, match="binary file, not text"):
        read_corpus([folder / "a.log", folder / "core"])
    with pytest.raises(InputError, match="empty, since 1 binary"):
        read_corpus(folder, include="core")


@pytest.mark.parametrize(
    ("include", "exclude", "kept"),
    [
        ("*.log", None, [0, 3, 4]),
        (["a.log*", "d.txt"], None, [0, 1, 5]),
        (None, "old", [0, 1, 2, 5]),
        (None, "old/", [0, 1, 2, 5]),
        ("old/*.log", "deep", [3]),
        ("b.log", (), [3]),
        (None, ["*.txt", "*.[0-9]"], [0, 3, 4]),
    ],
)
def test_patterns(folder, include, exclude, kept):
    assert read_corpus(folder, docs="file", include=include, exclude=exclude).names == tuple(FILES[i] for i in kept)


def test_patterns_apply_to_named_files_too(folder):
    assert read_corpus([folder / "a.log", folder / "notes.txt"], docs="file", exclude="*.txt").names == ("a.log",)


@pytest.mark.parametrize("keywords", [{"include": "*.csv"}, {"exclude": "*"}, {"include": 3}, {"exclude": [""]}])
def test_patterns_that_leave_nothing_or_are_none_are_refused(folder, keywords):
    with pytest.raises(InputError, match="--" + next(iter(keywords))):
        read_corpus(folder, **keywords)
