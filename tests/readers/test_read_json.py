import json

import pandas as pd
import pytest

from dracula_milp import InputError

TEXTS = ["the kiln is lit", 'a "blue" bowl, glazed', "the kiln is cold again", "crème on the bowl"]
READS = ["ACGTTGCAAC", "GGCATTACGT", "TTGCAACGGA", "ACGTTGCAAC"]
RECORDS = [{"id": i, "text": text} for i, text in enumerate(TEXTS)]
ORIENTS = ["columns", "index", "records", "split", "table", "values"]
FRAMES = {
    "text alone": pd.DataFrame({"text": TEXTS}),
    "labels": pd.DataFrame({"label": list("abab"), "text": TEXTS, "score": [0.5, None, 1, 2]}),
    "unusual name": pd.DataFrame({"n": range(4), "remark": TEXTS}),
    "no names": pd.DataFrame(zip(TEXTS, [0, 1, 0, 1], strict=True)),
    "shuffled index": pd.DataFrame({"text": TEXTS, "y": [True, False, True, True]}, index=[10, 2, 7, 1]),
    "named rows": pd.DataFrame({"text": TEXTS, "y": list("abab")}, index=["north", "south", "east", "west"]),
    "named rows of text": pd.DataFrame({"remark": TEXTS}, index=["north", "south", "east", "west"]),
    "dates": pd.DataFrame({"text": TEXTS, "y": range(4)}, index=pd.date_range("2020-01-01", periods=4)),
    "two levels": pd.DataFrame({"a": list("xxyy"), "b": [1, 2, 1, 2], "text": TEXTS}).set_index(["a", "b"]),
    "lists": pd.DataFrame({"text": TEXTS, "tags": [["a", "b"], [], ["c"], ["a"]]}),
    "objects": pd.DataFrame({"text": TEXTS, "meta": [{"by": "ann", "n": i} for i in range(4)]}),
    "wide": pd.DataFrame({"text": TEXTS} | {f"x{i}": range(4) for i in range(9)}),
    "columns called data": pd.DataFrame({"data": TEXTS, "index": range(4)}, index=pd.RangeIndex(4, name="n")),
}


@pytest.mark.parametrize("name", ["t.json", "t.txt", "t"])
@pytest.mark.parametrize("orient", ORIENTS)
@pytest.mark.parametrize("frame", FRAMES)
def test_each_orient_of_pandas(texts, frame, orient, name):
    content = FRAMES[frame].to_json(orient=orient, indent=2 if name == "t.txt" else None, date_format="iso")
    assert texts(content, name) == TEXTS


@pytest.mark.parametrize("column", ["answer", "ANSWER"])
@pytest.mark.parametrize("orient", ORIENTS[:-1])
def test_two_columns_of_prose_need_a_choice(texts, orient, column):
    content = pd.DataFrame({"question": TEXTS[::-1], "answer": TEXTS}).to_json(orient=orient)
    with pytest.raises(InputError, match=r"--column .*question.*answer"):
        texts(content, "t.json")
    assert texts(content, "t.json", column=column) == TEXTS


@pytest.mark.parametrize("rows", [[TEXTS[0]], [TEXTS[0], None, TEXTS[1]], [None, *TEXTS], TEXTS * 80], ids=len)
@pytest.mark.parametrize("orient", ORIENTS)
def test_each_row_keeps_its_place(texts, orient, rows):
    content = pd.DataFrame({"text": rows, "label": range(len(rows))}).to_json(orient=orient)
    assert texts(content, "t.json") == [row or "" for row in rows]


@pytest.mark.parametrize("orient", ORIENTS)
def test_a_frame_of_sequences(read, orient):
    content = pd.DataFrame({"sequence": READS, "gc": [0.5, 0.4, 0.5, 0.5]}).to_json(orient=orient)
    assert read(content, "t.json", tokens="char").documents == list(map(list, READS))


@pytest.mark.parametrize("orient", ORIENTS[:-1])
def test_a_frame_of_token_lists(texts, orient):
    content = pd.DataFrame({"tokens": [text.split() for text in TEXTS], "y": range(4)}).to_json(orient=orient)
    assert texts(content, "t.json") == TEXTS


@pytest.mark.parametrize("label", [None, "text", "remark"])
@pytest.mark.parametrize("orient", ["index", "records", "split", "table"])
def test_each_orient_of_a_series(texts, orient, label):
    assert texts(pd.Series(TEXTS, name=label).to_json(orient=orient), "t.json") == TEXTS


@pytest.mark.parametrize(
    ("value", "column"),
    [
        ({"data": RECORDS}, None),
        ({"data": RECORDS}, "text"),
        ({"data": RECORDS}, "data.text"),
        ({"data": RECORDS}, "data"),
        ({"version": "1.0", "count": 4, "items": RECORDS, "errors": [], "meta": {"page": 1}}, None),
        ({"description": "notes kept by the potter", "labels": ["hot", "cold"], "rows": RECORDS}, None),
        ({"message": "OK", "results": RECORDS}, None),
        ({"response": {"n": 4, "docs": RECORDS}}, None),
        ({"hits": {"hits": [{"_id": "a", "_source": record} for record in RECORDS]}}, None),
        ({"hits": {"hits": [{"_id": "a", "_source": record} for record in RECORDS]}}, "_source.text"),
        ({"data": {"text": TEXTS, "label": [0, 1, 0, 1]}}, None),
        ({"data": {"text": TEXTS, "label": [0, 1, 0, 1]}}, "text"),
        ({"documents": TEXTS}, None),
        ({"train": RECORDS, "test": RECORDS[:1]}, "train"),
        ({"train": RECORDS, "test": RECORDS[:1]}, "train.text"),
        ({"ann": RECORDS[0], "bo": RECORDS[1], "cy": RECORDS[2], "di": RECORDS[3]}, None),
        (dict(zip(["a.txt", "b.txt", "c.txt", "d.txt"], TEXTS, strict=True)), None),
        ([{"input": record} for record in RECORDS], None),
        ([{"input": record, "output": {"text": "no"}} for record in RECORDS], "input.text"),
        ([{"input.text": text, "input": {"id": 1}} for text in TEXTS], "input.text"),
        ([{"a": {"b": {"c": text}}} for text in TEXTS], "a.b.c"),
        ([{"turns": RECORDS[:3]}, {"turns": RECORDS[3:]}], "turns.text"),
        ([{"text": [text], "id": [1]} for text in TEXTS], None),  # R's jsonlite boxes each value
        ([[i, text] for i, text in enumerate(TEXTS)], 2),
        ([["id", "text"], *enumerate(TEXTS)], None),
        (json.dumps(RECORDS), None),
    ],
    ids=lambda value: str(value)[:30],
)
def test_wrapped_and_nested_records(texts, value, column):
    assert texts(json.dumps(value), "t.json", column=column) == TEXTS


@pytest.mark.parametrize(
    ("value", "column", "message"),
    [
        ({"train": RECORDS, "test": RECORDS}, None, "'train', 'test'.*--column"),
        ([{"input": record, "output": record} for record in RECORDS], None, r"--column.*input\.text.*output\.text"),
        ([{"input": record} for record in RECORDS], "input.txet", r"no column.*input\.text"),
        ({"text": TEXTS, "label": [0, 1, 0, 1]}, "txet", r"no column 'txet'.*\(text\)"),
        ([{"text": {"en": text, "fr": text}} for text in TEXTS], None, r"holds objects.*text\.en"),
        ([[TEXTS[0], 0], [TEXTS[1], 1]], 3, "no column '3'"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_unclear_choice_is_refused_with_the_keys(read, value, column, message):
    with pytest.raises(InputError, match=message):
        read(json.dumps(value), "t.json", column=column)


def test_an_array_of_strings_is_documents_in_json_and_tokens_in_json_lines(read):
    assert read(json.dumps(READS), "t.json").documents == [[word] for word in READS]
    assert "each string of the array is taken as a document" in read.warnings
    assert read(json.dumps(READS), "t.jsonl").documents == [READS]
    assert read(json.dumps(READS), "t.json", format="jsonl").documents == [READS]
    assert read(json.dumps(READS), "t.jsonl", format="json").documents == [[word] for word in READS]


@pytest.mark.parametrize("name", ["t.json", "t.jsonl"])
@pytest.mark.parametrize(
    ("content", "documents"),
    [
        ('[["a", "b"], ["b", "a"]]', [["a", "b"], ["b", "a"]]),
        ('[["in", "New York", "now"], ["to", "Rome"]]', [["in", "New York", "now"], ["to", "Rome"]]),
        ("[[1, 2, 1], [2, 1, 3]]", [[1, 2, 1], [2, 1, 3]]),
        ("[1, 2, 1]", [[1, 2, 1]]),
        ('{"tokens": ["a", "b", "a"], "tags": [0, 1, 0]}', [["a", "b", "a"]]),
        ('{"id": 1, "text": "a b a", "tags": ["x", "y"], "by": {"name": "Ann"}}', [["a", "b", "a"]]),
        ('{"id": 1, "review": "good", "meta": {"n": 1, "by": "a b c d"}}', [["good"]]),
        ('{"id": 1, "sentence": ["the", "kiln", "is", "lit"]}', [["the", "kiln", "is", "lit"]]),
        ('{"text": ["a", "b"]}\n{"text": ["b"]}', [["a", "b"], ["b"]]),
    ],
)
def test_tokens_and_single_records_keep_their_meaning(read, content, documents, name):
    assert read(content, name).documents == documents
    assert "label" not in read.warnings


def test_pairs_in_a_file_are_named(texts, read):
    pairs = [[text, i % 2] for i, text in enumerate(TEXTS)]
    assert texts(json.dumps(pairs), "t.json") == TEXTS
    assert "[text, label]" in read.warnings
    lines = "\n".join(map(json.dumps, pairs))
    assert read(lines, "t.jsonl").documents == pairs
    assert "[text, label]" in read.warnings
    assert texts(lines, "t.jsonl", column=1) == TEXTS


@pytest.mark.parametrize("indent", [None, 1])
def test_json_that_is_longer_than_the_sample_is_found(texts, indent):
    assert texts(json.dumps(RECORDS * 1000, indent=indent), "export.dat") == TEXTS * 1000


@pytest.mark.parametrize("name", ["t.json", "t.txt"])
def test_json_that_is_cut_short_is_refused(read, name):
    with pytest.raises(InputError, match="not valid JSON"):
        read(json.dumps(RECORDS, indent=1)[:-20], name)


def test_a_row_that_the_text_column_lacks_keeps_its_place(texts):
    columns = {"text": {"0": TEXTS[0], "2": TEXTS[2]}, "label": {"0": 1, "1": 0, "2": 1}}
    assert texts(json.dumps(columns), "t.json") == [TEXTS[0], "", TEXTS[2]]


def test_json_at_any_depth_is_read_or_refused(texts):
    outcomes = set()
    for depth in range(800, 1000):
        try:
            outcomes.add(*texts('[{"text": "a b a", "x": ' + "[" * depth + "]" * depth + "}]", "t.json"))
        except InputError as error:
            assert "nested too deeply" in str(error)
    assert outcomes == {"a b a"}


def test_json_in_a_string_may_have_any_white_space_around_it(texts):
    assert texts(f"\xa0{json.dumps(json.dumps(RECORDS))}\f", "t.json") == TEXTS
