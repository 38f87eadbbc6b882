import csv
import gzip

import pytest

from dracula_milp import InputError, read_corpus

TEXTS = ["the bell, it rang", "the owl rang the bell", "it was the owl"]
PLAIN = 'id,text,label\n1,"the bell, it rang",a\n2,the owl rang the bell,b\n3,it was the owl,a\n'
SEMICOLONS = "id;text;label\n1;the bell, it rang;a\n2;the owl rang the bell;b\n3;it was the owl;a\n"
TABS = SEMICOLONS.replace(";", "\t")
SAME_TABLE = {
    "plain": PLAIN,
    "semicolons": SEMICOLONS,
    "tabs": TABS,
    "Excel's Unicode text": TABS.replace("\n", "\r\n").encode("utf-16"),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "title": "Sounds, by night\n\n" + PLAIN,
    "padded title": "Text,,\n,,\n" + PLAIN,
    "metadata": "Exported:,2020-01-01\nBy:,someone\n\n" + PLAIN,
    "group names": "Key,Data,\n" + PLAIN,
    "header case": PLAIN.replace("text", " TEXT "),
    "empty rows": PLAIN.replace("\n2", "\n\n,,\n  \n2") + ",,\n",
    "trailing separators": PLAIN.replace("\n", ",,\n"),
    "ragged": PLAIN.replace(",b\n", "\n").replace("owl,a", "owl,a,x,y"),
    "unnamed index": PLAIN.replace("id", ""),
    "quoted line break": PLAIN.replace("bell, it", "bell,\r\n\r\nit"),
    "padded": 'id, text, label\n1, "the bell, it rang", a\n2, the owl rang the bell, b\n3, it was the owl, a',
    "DOS end mark": PLAIN + "\x1a",
    "gzip": gzip.compress(PLAIN.encode("utf-8-sig")),
}


@pytest.mark.parametrize("column", [None, "text", "Text", 2, "2"])
@pytest.mark.parametrize("form", SAME_TABLE)
def test_each_form_of_a_table_gives_its_texts(texts, form, column):
    assert texts(SAME_TABLE[form], "t.CSV", column=column) == TEXTS


@pytest.mark.parametrize("column", [None, "Remark", 2])
@pytest.mark.parametrize("form", ["plain", "semicolons", "title", "metadata", "ragged", "unnamed index"])
def test_the_only_column_of_prose_needs_no_usual_name(texts, read, form, column):
    assert texts(SAME_TABLE[form].replace("text", "remark"), "t.csv", column=column) == TEXTS
    assert ("column 2 (remark)" in read.warnings) == (column is None)


@pytest.mark.parametrize("name", ["t", "t.txt", "t.dat.gz"])
@pytest.mark.parametrize("form", ["plain", "semicolons", "Excel's Unicode text", "gzip"])
def test_a_table_is_found_from_its_content(texts, read, form, name):
    assert texts(SAME_TABLE[form], name) == TEXTS
    assert "--format text" in read.warnings


def test_format_overrides_the_name(texts):
    assert texts(PLAIN, "t.csv", format="text") == PLAIN.splitlines()
    assert texts(PLAIN, "t.fasta", format="csv") == TEXTS


def test_a_table_without_a_header_loses_no_row(texts):
    assert texts(PLAIN.partition("\n")[2], "t.csv", column=2) == TEXTS
    assert texts("review,good owl\nnews,bad owl\nreview,no owl\n", "t.csv", column=2)[0] == "good owl"
    assert texts("an owl\na bell\n", "t.csv") == ["an owl", "a bell"]


def test_a_table_of_one_column(texts):
    assert texts('Text\nthe bell, it rang\n""\n\nan owl, a bell\n', "t.csv") == [TEXTS[0], "", "an owl, a bell"]


def test_a_record_with_no_text_keeps_its_row(read):
    corpus = read("text,label\na b,x\n,y\nb a,z\n", "t.csv")
    assert corpus.documents == [["a", "b"], [], ["b", "a"]]
    assert (corpus.n_documents, corpus.preparation.docs) == (2, "record")


def test_a_very_long_field(read):
    limit = csv.field_size_limit()
    assert read(f'id,text\n1,"{"ab " * 200_000}"\n2,ab\n', "t.csv").sequences.lengths.tolist() == [200_000, 1]
    assert csv.field_size_limit() == limit


def test_quotes_in_tsv_are_text_unless_they_pair_up(texts):
    assert texts('id\ttext\n1\t"a b\n2\tb c\n3\ta 5"\n', "t.tsv") == ['"a b', "b c", 'a 5"']
    assert texts('id\ttext\n1\t"a" b\n2\tb c\n', "t.tsv") == ['"a" b', "b c"]
    assert texts('id\ttext\n1\t"a\n""b"""\n2\tb c\n', "t.tsv") == ['a "b"', "b c"]


def test_text_after_a_closing_quote_is_kept(texts, read):
    assert texts('id,text\n1,"a" b\n2,b c\n', "t.csv") == ["a b", "b c"]
    assert "line 2" in read.warnings


@pytest.mark.parametrize(
    ("content", "name", "keywords", "message"),
    [
        ("title,body\nthe old owl,it rang the bell\n", "t.csv", {}, r"--column .* 1 \(title\), 2 \(body\)"),
        (PLAIN, "t.csv", {"column": "txet"}, r"no column 'txet'.* 2 \(text\)"),
        (PLAIN, "t.csv", {"column": 0}, "no column '0'"),
        (PLAIN, "t.csv", {"column": 4}, "no column '4'"),
        ("a,a\nx y,y z\n", "t.csv", {"column": "a"}, "more than one"),
        ('id,text\n1,a\n2,"b c\n3,d\n', "t.csv", {}, "line 3: a quoted field is not closed"),
        ("id,text\n", "t.csv", {}, "empty"),
        (PLAIN, "t.csv", {"docs": "file"}, "--format text"),
        ('{"text": "a"}\n{"text": "b",}\n', "t.jsonl", {}, "line 2: not valid JSON"),
        ('{"text": {"a": 1}}\n', "t.jsonl", {}, "line 1: the text must be"),
        ('{"q": "a b c", "r": "c b a"}\n', "t.jsonl", {}, r"--column .* 1 \(q\), 2 \(r\)"),
        ("[" * 100_000, "t.jsonl", {}, "nested too deeply"),
        ("ACGT\n>a\nACGT\n", "t.fa", {}, "line 1: FASTA must start"),
        (">a\nACGT>b\nACGT\n", "t.fa", {}, "line 2: '>' is not a residue"),
        (">a\n>b\n", "t.fa", {}, "empty"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_records_are_refused_with_the_cause(read, content, name, keywords, message):
    with pytest.raises(InputError, match=message):
        read(content, name, **keywords)


@pytest.mark.parametrize(
    "content",
    [
        '{"id": 1, "text": "a b"}\n\n{"id": 2, "text": null}\n{"Text": "b \\u00e9", "id": 3}',
        '{"text": "a b"}\r{}\r{"text": "b e\u0301"}\r',
        '[\n {"text": "a b"},\n {"text": ""},\n {"text": "b é"}\n]',
        '"a b"\n""\n"b\u2028é"\n',
        '["a", "b"]\n[]\n["b", "é"]\n',
        '["a b", "", "b é"]',
    ],
)
def test_json_lines(texts, content):
    assert texts(content, "t.jsonl") == ["a b", "", "b é"]


def test_json_lines_by_content_and_column(texts):
    assert texts('{"q": "a b c", "r": "c b a"}\n', "export", column="R") == ["c b a"]


@pytest.mark.parametrize("name", ["s.fa", "s.txt", "s"])
def test_fasta(read, name):
    corpus = read(";made up\n>one a description\nacgt\nAC\n\n>none\n> two\n; remark\n1 ACGTACGTAC G*-\n>\nA", name)
    assert ["".join(residues) for residues in corpus.documents] == ["ACGTAC", "", "ACGTACGTACG*-", "A"]
    assert corpus.names == ("one", "none", "two", "record 4")
    assert (corpus.preparation.tokens, corpus.preparation.docs) == ("char", "record")


def test_fasta_beside_text_needs_a_choice_of_tokens(tmp_path):
    (tmp_path / "a.fa").write_text(">x\nAC\n")
    (tmp_path / "b.txt").write_text("AC\n")
    with pytest.raises(InputError, match="--tokens"):
        read_corpus(tmp_path)
    assert read_corpus(tmp_path, tokens="char").names == ("x", "b.txt:1")
