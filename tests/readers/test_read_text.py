import bz2
import gzip
import io
import lzma
import random
import unicodedata

import pytest

from dracula_milp import DraculaWarning, InputError, read_corpus

LINES = ["the café is open", "the naïve owl is in the café", "is the owl in"]
CLEAN = "\n".join(LINES) + "\n"
SAME_TEXT = {
    "bom": CLEAN.encode("utf-8-sig"),
    "bom on every line": "".join(f"\ufeff{line}\n" for line in LINES),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "utf-16-be unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "stray byte": CLEAN.encode().replace("ï".encode(), b"\xef"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "blank lines": "\n \t\n" + CLEAN.replace("\n", "\n\n"),
    "no last line end": CLEAN[:-1],
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members": gzip.compress(CLEAN[:9].encode()) + gzip.compress(CLEAN[9:].encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode("utf-16")),
}


@pytest.mark.parametrize("form", SAME_TEXT)
def test_each_form_gives_the_clean_text_and_admits_the_loss(read, form):
    corpus = read(SAME_TEXT[form], tokens="char")
    assert corpus.documents == [list(line) for line in LINES]
    assert corpus.preparation.losses
    assert ("--encoding" in read.warnings) == any(word in form for word in ("cp1252", "unmarked", "stray"))


def test_a_clean_file_has_no_loss_and_no_warning(read):
    assert read(CLEAN).preparation.losses == ()
    assert read.warnings == ""


@pytest.mark.parametrize("mark", ["\x85", "\u2028", "\u2029", "\f", "\v", "\x1c"])
def test_only_lf_and_cr_end_a_line(read, mark):
    assert read(f"a{mark}b\nab\n", tokens="char").documents == [["a", mark, "b"], ["a", "b"]]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("né\n", "cp1252"),
        ("Größe „Spaß“ für Bär\n", "cp1252"),
        ("Blåbærsyltetøy på brød, også øl\n", "cp1252"),
        ("wait… “it” – costs €5\n", "cp1252"),
        ("Мышь спит в колоколе, а сова сидит на башне.\n", "cp1251"),
        ("Мышь спит в колоколе, а сова сидит на башне.\n", "koi8-r"),
        ("Mysz śpi w dzwonie, a sowa siedzi na wieży. Kto pociągnął za sznur? To był wiatr, który wiał.\n", "cp1250"),
        ("老鼠在钟里睡觉，猫头鹰坐在塔上。\n", "gbk"),
        ("ねずみは鐘の中で眠り、ふくろうは塔の上にいます。\n", "cp932"),
    ],
)
def test_code_pages_are_guessed_and_announced(read, text, encoding):
    if encoding in ("cp1250", "cp932"):  # older versions cannot tell these from so little
        pytest.importorskip("chardet", "7.4")
    assert read(text.encode(encoding), tokens="char").documents == [list(text[:-1])]
    assert "not UTF-8, so read as" in read.warnings


def test_an_accent_far_into_a_file_is_found(texts):
    assert texts(b"plain old words\n" * 20_000 + b"caf\xe9\n")[-1] == "café"


def test_a_byte_that_windows_1252_lacks_does_not_change_the_guess(texts):
    assert texts(b"the caf\xe9 is open\n" * 30 + b"a\x81b\n")[-2:] == ["the café is open", "a\x81b"]


def test_encoding_overrides_the_guess(texts, read):
    assert texts(b"\xe9t\xe9 \xe9t\xe9\n", encoding="cp1251") == ["йtй йtй"]
    assert read.warnings == ""
    with pytest.raises(InputError, match=r"line 2: this is not valid utf-8"):
        read(b"ok\ncaf\xe9\n", encoding="UTF8")


def test_paragraphs_and_files(read, texts):
    text = "a b\r\nc a\r\n \r\n\r\nb c"
    assert texts(text, docs="paragraph") == ["a b c a", "b c"]
    assert texts(text, docs="file") == ["a b c a b c"]
    assert read(text, docs="file", tokens="char").documents == [list(text.replace("\r", ""))]
    assert read(text, docs="file", tokens="byte").documents == [list(text.encode())]
    assert read(text, docs="paragraph", tokens="byte").documents == [list(b"a b c a"), list(b"b c")]


def test_bytes_are_not_decoded_or_composed(read):
    assert read(b"e\xcc\x81\xff\r\n\x85\n", tokens="byte").documents == [[101, 0xCC, 0x81, 255], [0x85]]


@pytest.mark.parametrize("name", ["a.gz", "a.csv", "a.fasta"])
def test_any_whole_file_is_taken_byte_for_byte(read, name):
    data = gzip.compress(b"abab")
    corpus = read(data, name, tokens="byte", docs="file")
    assert (corpus.documents, corpus.preparation.losses) == ([list(data)], ())
    assert read(data, name, tokens="byte", docs="file", format="text").documents == [list(b"abab")]


@pytest.mark.parametrize(
    "text",
    [
        "well, it rang\nyes, it did\nno, it did not\n",
        "one,two\nthree,four\nfive,six\n",
        "a\tb\na\tb\nb\ta\n",
        "> did it ring\nit rang twice\n> when\nat night\n",
        "> see you\nThanks\n",
        "{curly} words here\n[1] a footnote\n",
        "dear sir,\nthe text, as you know,\nrang\n\x1a",
    ],
)
@pytest.mark.parametrize("name", ["notes", "notes.txt", "notes.pos"])
def test_prose_stays_plain_text(read, text, name):
    assert read(text, name).documents == [line.split() for line in text.split("\n") if line]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (random.Random(0).randbytes(5000), "binary file"),
        (bytes(4096), "binary file"),
        (bytes(range(256)), "binary file"),
        (b"some\0text\0\1\2", "binary file"),
        (b"PK\x03\x04" + b"x" * 500, "Excel"),
        (b"%PDF-1.7\nwords words", "PDF"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n\r\n", "empty"),
    ],
)
def test_what_is_not_text_is_refused_with_the_cause(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


@pytest.mark.parametrize(
    "text", ["ACGTACGT\nACGTACGT\n", "老鼠在钟里睡觉\n猫头鹰 坐在塔上\n", "all words differ here\n"]
)
def test_text_without_words_suggests_characters(read, text):
    read(text)
    assert "--tokens char" in read.warnings
    read(text, tokens="char")
    assert read.warnings == ""


def test_lossy_steps_are_recorded(read):
    merged = read("The owl\nthe bell\n", lowercase=True, rare="merge")
    assert merged.documents == [["the", "<rare>"]] * 2
    assert (merged.preparation.lowercase, merged.preparation.rare_token) == (True, "<rare>")
    assert read("a a b\nb a c\n", rare="drop", min_count=3).documents == [["a", "a"], ["a"]]
    with pytest.raises(InputError, match="--rare drop removed every token"):
        read("a b\n", rare="drop")


def test_folders_are_read_in_order_without_hidden_files(tmp_path):
    (tmp_path / "sub").mkdir()
    for name, text in {"b.txt": "b b\nb", "sub/a.txt": "c c", "a.txt": "a a", "e.txt": "", ".DS_Store": "\0\0"}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "sub/loop").symlink_to(tmp_path)
    corpus = read_corpus(tmp_path, docs="file")
    assert corpus.names == ("a.txt", "b.txt", "e.txt", "sub/a.txt")
    assert corpus.documents == [["a", "a"], ["b", "b", "b"], [], ["c", "c"]]
    assert read_corpus([tmp_path / "b.txt", str(tmp_path / "a.txt")]).names == ("b.txt:1", "b.txt:2", "a.txt:1")
    twins = [str(tmp_path / "a.txt"), str(tmp_path / "sub/a.txt")]
    assert read_corpus(twins, docs="file").names == tuple(twins)


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAME_TEXT["gzip"])))
    assert read_corpus("-").documents == [line.split() for line in LINES]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_the_limit_counts_decompressed_bytes(read, pack):
    data = pack(b"a b\n" * 1000)
    assert len(read(data, max_input_bytes=4000)) == 1000
    with pytest.raises(InputError, match=r"3,999 bytes: raise --max-input-bytes"):
        read(data, max_input_bytes=3999)


def test_the_limit_counts_all_files_together(tmp_path):
    for name in "ab":
        (tmp_path / name).write_bytes(gzip.compress(b"a b\n" * 1000))
    with pytest.raises(InputError, match="--max-input-bytes"):
        read_corpus(tmp_path, max_input_bytes=7999)


@pytest.mark.parametrize(
    "keywords",
    [{"docs": "page"}, {"format": "xml"}, {"encoding": "hex"}, {"encoding": 8}, {"rare": "x"}, {"min_count": 0}],
    ids=str,
)
def test_options_are_checked_before_the_file(keywords):
    with pytest.raises(InputError, match="--" + next(iter(keywords)).replace("_", "-")):
        read_corpus("no such file", **keywords)


@pytest.mark.parametrize("paths", ["no such file", [], None, 3, "", ["-", "-"], io.StringIO("a b")])
def test_bad_paths_raise_the_packages_error(paths):
    with pytest.raises(InputError):
        read_corpus(paths)


def test_real_corpora_need_no_flag(data, instance):
    with pytest.warns(DraculaWarning, match="cp1252"):
        reviews = read_corpus([data / "rt-polarity.pos", data / "rt-polarity.neg"])
    assert (reviews.n_documents, reviews.n_tokens) == (10_662, 224_041)
    assert reviews.documents == [line.split() for line in instance("mr").documents]
    assert read_corpus(data / "3PGK_PROTEIN.fasta").documents == list(map(list, instance("prot").documents))
    assert len(read_corpus(data / "c50-pos.tsv", column="tags")) == 23_434
    alice = data / "alice29.txt"
    assert read_corpus(alice, docs="file").documents == [alice.read_text().split()]
    assert read_corpus(alice).preparation.docs == "line"
