"""Tables as pandas and R write them, and tables with no header."""

import csv

import pandas as pd
import pytest

TEXTS = ["the kiln is lit", 'a "blue" bowl, glazed', "the kiln is cold; again", 'it said "cold"', "glaze the bowl"]
FRAME = pd.DataFrame({"label": list("ababa"), "text": TEXTS, "score": [0.5, 1, 2, 3, 4]})
TO_CSV = {
    "default": {},
    "no index": {"index": False},
    "no header": {"header": False},
    "bare": {"header": False, "index": False},
    "no label for the index": {"index_label": False},
    "named index": {"index_label": "id"},
    "all quoted": {"quoting": csv.QUOTE_ALL},
    "strings quoted": {"quoting": csv.QUOTE_NONNUMERIC},
    "backslashes": {"doublequote": False, "escapechar": "\\"},
    "quoted, with backslashes": {"doublequote": False, "escapechar": "\\", "quoting": csv.QUOTE_ALL},
    "never quoted": {"quoting": csv.QUOTE_NONE, "escapechar": "\\"},
    "single quotes": {"quotechar": "'", "quoting": csv.QUOTE_ALL},
    "decimal commas": {"decimal": ","},
    "CRLF": {"lineterminator": "\r\n"},
}


def written_by_r(columns, separator, names=None, quote='\\"'):
    """As write.table does, with its default of qmethod="escape" unless ``quote`` differs. None is quote=FALSE."""

    def cell(value):
        return '"' + value.replace('"', quote) + '"' if quote and isinstance(value, str) else str(value)

    names = names or [str(i + 1) for i in range(len(TEXTS))]
    return "".join(separator.join(map(cell, row)) + "\n" for row in [columns, *zip(names, *columns.values())])  # noqa: B905


@pytest.mark.parametrize(("separator", "name"), [(",", "t.csv"), (";", "t.csv"), ("|", "t.csv"), ("\t", "t.tsv")])
@pytest.mark.parametrize("columns", [["label", "text", "score"], ["text", "label"], ["text"]], ids="-".join)
@pytest.mark.parametrize("options", TO_CSV)
def test_each_option_of_to_csv(texts, read, options, columns, separator, name):
    found = texts(FRAME[columns].to_csv(sep=separator, **TO_CSV[options]), name)
    if separator == "\t" and options in ("backslashes", "never quoted"):  # most TSV has no escapes at all
        assert found == [text.replace('"', '\\"') for text in TEXTS]
        assert "backslash before a quote is kept" in read.warnings
    else:
        assert found == TEXTS


def test_separators_escaped_with_a_backslash(texts):
    assert texts("text,y\nlit\\, then cold,1\nthe kiln is lit,0\n", "t.csv") == ["lit, then cold", "the kiln is lit"]


@pytest.mark.parametrize(("separator", "name"), [("\t", "t.tsv"), ("\t", "t.txt"), (",", "t.csv"), (" ", "t.txt")])
@pytest.mark.parametrize("names", [None, ["3", "10", "4", "8", "9"], ["ann", "bo", "cy", "di", "ed"]], ids=str)
@pytest.mark.parametrize("quote", ['\\"', '""'])
@pytest.mark.parametrize(
    "columns",
    [{"text": TEXTS}, {"text": TEXTS, "label": "kkkab"}, {"id": range(5), "text": TEXTS, "y": [0, 1, 0, 1, 1]}],
    ids="-".join,
)
def test_write_table_of_r(texts, read, columns, quote, names, separator, name):
    content = written_by_r(columns, separator, names, quote)
    assert texts(content, name) == TEXTS
    assert "row names" in read.warnings
    assert texts(content, name, column="text") == TEXTS


@pytest.mark.parametrize("quote", [None, '\\"'])
@pytest.mark.parametrize("columns", [{"x": TEXTS}, {"V1": "ababa", "V2": TEXTS}, {"remark": TEXTS, "n": range(5)}])
def test_write_table_with_unusual_names(texts, columns, quote):
    assert texts(written_by_r(columns, "\t", quote=quote), "t.tsv") == TEXTS


def test_a_header_that_lacks_its_last_cell_has_no_row_names(texts):
    content = "id\ttext\n" + "".join(f"{i}\t{text}\tk\n" for i, text in enumerate(TEXTS))
    assert texts(content, "t.tsv") == TEXTS


@pytest.mark.parametrize("word", ["Message", "Text", "Review", "comment"])
@pytest.mark.parametrize("place", range(6))
@pytest.mark.parametrize("labels", ["aababb", "012345", "uvwxyz", None], ids=str)
def test_a_text_that_is_a_usual_name_is_never_dropped_in_silence(texts, read, word, place, labels):
    rows = [*TEXTS[:place], word, *TEXTS[place:]]
    frame = pd.DataFrame({"text": rows} if labels is None else {"label": list(labels), "text": rows})
    found = texts(frame.to_csv(sep="\t", header=False, index=False), "t.tsv")
    if place == 0 and labels in (None, "uvwxyz"):  # nothing tells this from a header
        assert found == TEXTS
        assert labels is None or "taken as the header" in read.warnings
    else:
        assert found == rows


@pytest.mark.parametrize(
    "rows",
    [
        ["ann,the kiln is lit", "", "bo,Comment", "cy,glaze the blue bowl"],
        ["user,the kiln is lit", "user,Message", "bot,glaze the blue bowl"],
        ["0cdbfdaa,review", "30d69d3c,comment", "c53ade01,it is lit", "462ac71f,review"],
        ["bot,Hi", "user,Message", "bot,glaze the blue bowl", "bot,the kiln is lit"],
        ["review,the kiln is lit", "news,the kiln is cold", "comment,glaze the blue bowl"],
    ],
)
def test_labels_and_texts_that_are_usual_names_make_no_header(texts, rows):
    assert texts("\n".join(rows), "t.csv", column=2) == [row.split(",")[1] for row in rows if row]


@pytest.mark.parametrize(
    ("content", "name", "warning"),
    [
        ("Kiln notes\n" + FRAME.text.to_csv(index=False), "t.csv", "starting with 'Kiln notes'"),
        ("Exported:,today\n" + FRAME.to_csv(columns=["text"], index=False), "t.csv", "starting with 'Exported"),
        (pd.Series(TEXTS).to_csv(), "t.csv", "column 2"),
        (FRAME.to_csv(sep=" "), "t.csv", ""),
        (FRAME.to_csv(sep=" ", index=False), "t.txt", "read as csv"),
        (FRAME.to_csv(quotechar="'"), "t.csv", "quoted with '"),
        (FRAME[:2].to_csv() + FRAME[2:].to_csv(), "t.csv", "1 row(s) that repeat the header"),
        (pd.concat({"raw": FRAME}, axis=1).swaplevel(axis=1).to_csv(), "t.csv", "2 rows"),
        ('"",' + written_by_r({"x": TEXTS}, ",", quote='""'), "t.csv", "column 2 (x)"),
        ('"",' + written_by_r({"x": TEXTS}, ",", quote='""'), "t.txt", "read as csv"),
        (written_by_r({"x": TEXTS}, " ").partition("\n")[2], "t.txt", "no header"),
        (FRAME.text.to_csv(index=False, quoting=csv.QUOTE_ALL), "t.txt", "read as csv"),
    ],
    ids=lambda value: value[:20],
)
def test_rarer_layouts(texts, read, content, name, warning):
    assert texts(content, name) == TEXTS
    assert warning in read.warnings


def test_a_text_column_of_numbers_beside_prose_is_announced(read):
    read("text\tlabel\n1\tthe kiln is lit\t\n2\tthe kiln is cold\t\n", "t.tsv")
    assert "the column called text holds numbers" in read.warnings


def test_apostrophes_are_not_quotes(texts):
    rows = ["'tis the kiln", "it is the potters'", "'lit' it said"]
    assert texts("y,text\n" + "".join(f"1,{row}\n" for row in rows), "t.csv") == rows


def test_rows_above_the_header_are_announced(texts, read):
    assert texts("Kiln notes, March\n\n" + FRAME.to_csv(index=False), "t.csv") == TEXTS
    assert "1 line(s) above the header are skipped, starting with 'Kiln notes, March'" in read.warnings


def test_a_backslash_that_escapes_nothing_is_text(texts):
    rows = ["it is in C:\\kiln\\new, or C:\\", 'print \\"a\\" twice, then stop', "a \\n b c"]
    assert texts(pd.DataFrame({"text": rows, "y": 1}).to_csv(index=False), "t.csv") == rows
    assert texts(pd.DataFrame({"text": rows[::2], "y": 1}).to_csv(index=False), "t.csv") == rows[::2]


@pytest.mark.parametrize(("title", "end"), [("Kiln notes\n\n", "\n"), ("# a\n# b\n", "\n"), ("", "\t\n")])
def test_row_names_below_a_title_or_with_closing_separators(texts, title, end):
    assert texts(title + written_by_r({"text": TEXTS, "y": "ababa"}, "\t").replace("\n", end), "t.tsv") == TEXTS


def test_a_row_that_ends_before_the_text_is_announced(texts, read):
    assert texts("id,text\n1,the kiln\nis lit\n2,the bowl\n", "t.csv") == ["the kiln", "", "the bowl"]
    assert "first number 2, end before the text's column" in read.warnings
