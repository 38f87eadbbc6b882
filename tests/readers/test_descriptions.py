"""Each guess can be seen, overridden and saved."""

import json

import pytest

from dracula_milp import InputError, VerificationError, load, read_corpus, save, solve
from dracula_milp.core.description import Description, described

ROWS = "the kiln,is lit\nthe bowl,is blue\n"


@pytest.mark.parametrize(
    ("content", "name", "shown"),
    [
        ("a b\n", "t", "text, utf-8"),
        (b"caf\xe9 a\n", "t", "text, cp1252"),
        (">a\nACGT\n", "t", "fasta, utf-8"),
        (
            "Notes\n\nid;text\n1;a b\n",
            "t.csv",
            "csv, utf-8, separator ';', 2 line(s) skipped, a header, column 2 (text)",
        ),
        ('1\t"a b c\n2\tb c a\n', "t.tsv", r"tsv, utf-8, separator '\t', quote none, no header, column 2"),
        ('{"msg": "a b", "n": 1}\n' * 2, "t.log", "json, utf-8, a record per line, key msg"),
        ('{"x": [{"y": {"text": "a b"}}]}', "t.json", "json, utf-8, an array of records under x, key y.text"),
        ('{"\\u001b[2J": "a b"}\n' * 2, "t.jsonl", r"jsonl, utf-8, a record per line, key \x1b[2J"),
    ],
)
def test_a_description_in_words(read, content, name, shown):
    assert described(read(content, name).inputs) == shown


def test_files_that_were_read_alike_are_counted():
    inputs = [Description("fasta", "utf-8"), Description(), Description()]
    assert described(inputs) == "text, bytes (2 files); fasta, utf-8 (1 file)"
    assert described([]) is None


@pytest.mark.parametrize(
    ("content", "keywords", "expected"),
    [
        (ROWS, {"header": True, "column": 1}, ["the bowl"]),
        (ROWS, {"header": True, "column": "is lit"}, ["is blue"]),
        ("id,text\n1,a b\n", {"header": False, "column": 2}, ["text", "a b"]),
        ("text\na b\n", {"header": False}, ["text", "a b"]),
        ("Notes\n\nid,text\n1,a b\n", {"header": True, "skip_lines": 2}, ["a b"]),
        ("a,b c\nid,text\n1,a b\n", {"header": True, "column": 2}, ["text", "a b"]),
        ("Notes\nid,text\n1,a b\n", {"skip_lines": 0, "header": False, "column": 1}, ["Notes", "id", "1"]),
        ('"Notes\n' + ROWS, {"skip_lines": 1, "header": False, "column": 2}, ["is lit", "is blue"]),
        ("id:text\n1:a, b\n", {"separator": ":"}, ["a, b"]),
        ("id\x01text\n1\x01a, b\n", {"separator": "\x01"}, ["a, b"]),
        ("id\ttext\n1\ta, b\n", {"separator": "tab"}, ["a, b"]),
        ('id, text\n1, "a, b"\n', {"separator": ", "}, ["a, b"]),
        ('id,text\n1,"a b\n2,c"\n', {"quote": "none"}, ['"a b', 'c"']),
        ("id,text\n1,'a b'\n", {"quote": "single"}, ["a b"]),
        ('id\ttext\n1\ta \\"b\\"\n', {"escape": "quotes"}, ['a "b"']),
        ("text,y\na\\, b,1\n", {"escape": "none", "header": False, "column": 1}, ["text", "a\\"]),
    ],
)
@pytest.mark.parametrize("name", ["t.csv", "t.dat"])
def test_each_part_of_a_table_can_be_overridden(texts, read, content, keywords, expected, name):
    if name == "t.dat" and keywords == {"header": False}:  # that says nothing of a table
        keywords = {**keywords, "format": "csv"}
    assert texts(content, name, **keywords) == expected
    assert "taken" not in read.warnings


def test_a_title_is_still_found_above_a_header_that_is_asked_for(texts):
    assert texts("Notes\n\nid,text\n1,a b\n", "t.csv", header=True) == ["a b"]


def test_the_header_of_json_rows_can_be_overridden(texts):
    assert texts('[["id", "text"], [1, "a b c"]]', "t.json", header=False, column=2) == ["text", "a b c"]
    assert texts('[["id", "note"], [1, "a b c"]]', "t.json", header=True) == ["a b c"]
    assert texts('[["id", "note"], [1, "a b c"]]', "t.json", column="note") == ["a b c"]


@pytest.mark.parametrize(
    "keywords",
    [
        {"separator": "ab"},
        {"separator": '"'},
        {"separator": 9},
        {"quote": "`"},
        {"escape": True},
        {"skip_lines": -1},
        {"header": 0},
        {"header": True, "format": "fasta"},
        {"separator": ";", "docs": "file"},
    ],
    ids=str,
)
def test_overrides_are_checked_before_the_file(keywords):
    with pytest.raises(InputError, match="--" + next(iter(keywords)).replace("_", "-")):
        read_corpus("no such file", **keywords)


def test_an_override_with_no_effect_is_announced(read):
    read('{"text": "a b a"}\n', "t.jsonl", separator=";")
    assert "--separator has no effect" in read.warnings


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "in").mkdir()
    for name, text in {"a.csv": "id;text\n1;a b\n", "b.json": '[{"text": "a b"}]', "c.csv": "id;text\n1;b\n"}.items():
        (tmp_path / "in" / name).write_text(text)
    corpus = read_corpus(tmp_path / "in")
    save(solve(corpus, method="relax"), tmp_path / "r.json")
    return corpus, tmp_path / "r.json"


def test_descriptions_are_saved(saved):
    corpus, path = saved
    assert load(path).compression.corpus.inputs == corpus.inputs
    assert [description.format for description in corpus.inputs] == ["csv", "json", "csv"]


@pytest.mark.parametrize(
    ("key", "value"), [("format", "xml"), ("encoding", "\x1b[2J"), ("column", [[]]), ("layout", 1)]
)
def test_a_damaged_description_is_refused(saved, key, value):
    members = json.loads(saved[1].read_text())
    members["inputs"]["descriptions"][0][key] = value
    saved[1].write_text(json.dumps(members))
    with pytest.raises(VerificationError, match=f"inputs.descriptions.{key}"):
        load(saved[1])
