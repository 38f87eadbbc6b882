import csv
import json
import re
import sys
from collections import Counter
from pathlib import Path

import pytest

from dracula_milp import Corpus, read_corpus, save, solve
from dracula_milp.cli.main import main
from dracula_milp.report.repeat_rows import list_occurrences, list_repeats
from long_entries import doubling


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def repeats(result, *arguments, status=0):
        save(result, "r.json")
        assert main(["repeats", "r.json", *arguments]) == status
        return capsys.readouterr()

    return repeats


@pytest.fixture
def genomes(compress, tmp_path):
    (tmp_path / "two.fa").write_text(">one first\nTTGATT\nACAC\n>two\nCGATTACAG\n")
    return compress(read_corpus(tmp_path / "two.fa"), ["ATTAC"], max_n=5)


def test_both_tables_are_printed(run, genomes):
    assert " ".join(run(genomes).out.split()) == "repeat share count documents length text 1 52.6% 2 2 5 ATTAC"
    assert [" ".join(line.split()) for line in run(genomes, "--occurrences", "--widen").out.splitlines()] == [
        "repeat place length text",
        "1 one at 2 7 GATTACA",
        "1 two at 1 7 GATTACA",
    ]


def test_bed_counts_from_zero_and_leaves_out_the_end(run, genomes, small):
    run(genomes, "--widen", "-o", "r.bed")
    assert Path("r.bed").read_text() == "one\t2\t9\trepeat_1\ntwo\t1\t8\trepeat_1\n"
    assert run(small, "--format", "bed", "--min-length", "3").out.splitlines()[1] == "document_1\t3\t8\trepeat_1"


def test_bed_keeps_its_fields_whatever_the_names(run, compress):
    corpus = Corpus.from_documents(["a b"] * 3, names=["x y\tz", "same", "same"])
    printed = run(compress(corpus), "--format", "bed")
    assert [line.split("\t")[0] for line in printed.out.splitlines()] == ["x_y\\tz", "same", "same"]
    assert "several documents are named 'same'" in printed.err


@pytest.mark.parametrize(("flags", "rows"), [([], list_repeats), (["--occurrences"], list_occurrences)])
def test_files_hold_the_rows_of_the_functions(run, large, flags, rows):
    wanted = list(rows(large, min_length=3, min_documents=4, top=9))
    for name in ("out.json", "out.CSV"):
        run(large, *flags, "--min-length", "3", "--min-documents", "4", "--top", "9", "-o", name)

    assert json.loads(Path("out.json").read_text()) == wanted
    with open("out.CSV", newline="") as file:
        assert list(csv.DictReader(file)) == [{key: str(value) for key, value in row.items()} for row in wanted]
    assert len(wanted) >= 9


def test_an_empty_table_keeps_its_shape(run, small):
    assert json.loads(run(small, "--min-length", "99", "--format", "json").out) == []
    assert run(small, "--min-length", "99", "--format", "csv").out.strip() == "repeat,text,length,count,documents,share"


def test_text_stays_text_in_a_spreadsheet_and_on_a_terminal(run, compress):
    result = compress(Corpus.from_documents([["=1+1", "\x1b[2J\n"]] * 2, names=["@a", "b"]))
    run(result, "--occurrences", "-o", "r.csv")
    with open("r.csv", newline="") as file:
        first = next(csv.DictReader(file))

    assert (first["text"], first["name"]) == ("'=1+1 \x1b[2J\n", "'@a")
    assert run(result).out.endswith("=1+1 \\x1b[2J\\n\n")


def test_a_terminal_gets_the_first_rows_and_is_told_so(run, large, monkeypatch):
    everything = run(large).out.splitlines()
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    printed = run(large)

    assert printed.out.splitlines() == everything[:41] != everything
    assert "--top 0" in printed.err
    assert run(large, "--top", "0").out.splitlines() == everything


@pytest.mark.parametrize("kind", ["text", "csv", "json", "bed"])
def test_output_streams_until_the_reader_leaves(run, monkeypatch, kind):
    class Head:
        encoding, n_lines = "utf-8", 0
        buffer = property(lambda self: self)
        flush = isatty = lambda self: False

        def writelines(self, lines):
            for _ in lines:
                self.n_lines += 1
                if self.n_lines == 5:
                    raise BrokenPipeError

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", head := Head())
        run(doubling(16), "--occurrences", "--format", kind, status=141)  # all its rows would take gigabytes
    assert head.n_lines == 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["-o", "r.xlsx"], "must end in"), (["--min-length", "0"], "--min-length"), (["-o", "r.json"], "also an input")],
)
def test_bad_requests_are_refused(run, small, arguments, cause):
    assert cause in run(small, *arguments, status=2).err
    assert [path.name for path in Path().iterdir()] == ["r.json"]


def test_masking_the_digits_gives_the_templates_of_the_example_log(run):
    log = re.sub(r"\d+", "#", (Path(__file__).parents[2] / "examples" / "server.log").read_text())
    templates = Counter(re.sub(r"table \w+", "table …", " ".join(line.split())) for line in log.splitlines())

    rows = json.loads(run(solve(log.splitlines(), max_n=0, method="exact"), "--main", "--format", "json").out)

    assert {row["text"]: row["count"] for row in rows} == templates
    assert len(templates) == 7
