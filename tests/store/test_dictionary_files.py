"""Grammars and vocabularies, read back by code that shares nothing with the package."""

import json
import random
import re
import struct
from pathlib import Path

import pytest
from tokenizers import Tokenizer

from dracula_milp import Costs, Dictionary, DraculaWarning, InputError, read_corpus, save, save_dictionary, solve
from dracula_milp.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore:the suffix cuts are left out")
WORDS = ["low lower lowest İstanbul İstanbul <unk> <unk> a-]^\\", "slow Slower café cafe\u0301 ΟΔΟΣ 日本 日本語 🙂🙂 q"]
NEW = [
    "slowest LOWER lo w",
    "low\u00a0low\u2003low\u3000low\x1clow\x85low\u200blow\tlow",
    "zzz lozzw ☃☃low☃ <unk><unk> <<unk>>",
    "cafe\u0301 CAFE\u0301 İSTANBUL i\u0307stanbul ΟΔΟΣ 語日本🙂 ^]\\-",
    "",
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def grammar(documents, **options):
    return solve(documents, preset="grammar", method="exact", no_start=True, **options)


def vocabulary(texts=WORDS, **options):
    return solve(texts, preset="vocabulary", method="exact", no_start=True, **options)


def read_tokenizer(path):
    tokenizer = Tokenizer.from_file(path)
    return tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer  # a step that version 1 added


def read_rules(path):
    """The documents, and the grammar's size."""
    meaning, size = {}, 0
    for line in Path(path).read_text(encoding="utf-8").splitlines():
        name, arrow, *body = re.findall(r'"(?:[^"\\]|\\.)*"|\S+', line)
        assert arrow == "->"
        meaning[name] = [token for symbol in body for token in meaning.get(symbol) or [json.loads(symbol)]]
        size += len(body) + bool(body)
    return [tokens for name, tokens in meaning.items() if name.startswith("S")], size


def read_re_pair(name):
    rules = Path(f"{name}.R").read_bytes()
    (size,) = struct.unpack_from("<i", rules)
    meaning = [bytes([byte]) for byte in rules[4 : 4 + size]]
    for left, right in struct.iter_unpack("<ii", rules[4 + size :]):
        assert min(left, right) >= 0
        meaning.append(meaning[left] + meaning[right])
    return b"".join(meaning[symbol] for (symbol,) in struct.iter_unpack("<i", Path(f"{name}.C").read_bytes()))


@pytest.mark.parametrize(
    ("tokens", "documents"),
    [
        ("char", ['"\\\n\u2028é\ud800\x1b', "ab ab ", "", "ab"]),
        ("word", ["R1 -> S1 R1 -> S1 R1 -> S1 x", "R1 -> S1"]),
        ("word", [[1, "1", 2, 1, "1", 2, 1, "1", 2]]),
        ("byte", [b"\x00\xff\n\x7f" * 4]),
    ],
)
def test_plain_rules_rebuild_the_documents_and_have_the_grammars_size(tokens, documents):
    result = grammar(documents, tokens=tokens)
    corpus = result.compression.corpus
    save_dictionary(result, "g.txt")

    expected = [list(map(chr, document)) for document in corpus.documents] if tokens == "byte" else corpus.documents
    assert read_rules("g.txt") == (expected, result.objective + corpus.n_documents)
    assert Path("g.txt").read_text(encoding="utf-8").replace("\n", "").isprintable()


@pytest.mark.parametrize("seed", range(8))
def test_re_pairs_files_decode_to_the_input(seed):
    rng = random.Random(seed)
    parts = [rng.randbytes(rng.randint(1, 7)) for _ in range(3)]
    content = b"".join(rng.choices(parts, k=seed + 1))
    rules = {"preset": "grammar"} if seed % 2 else {"no_overlap": True}
    save_dictionary(solve([content], tokens="byte", method="exact", no_start=True, **rules).compression, "text.R")

    assert read_re_pair("text") == content


def test_re_pairs_files_warn_of_a_text_that_was_changed():
    with pytest.warns(DraculaWarning, match="not the input byte for byte"):
        save_dictionary(grammar([b"abABab"], tokens="byte", lowercase=True), "text", format="repair")

    assert read_re_pair("text") == b"ababab"


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"max_entries": 45},
        {"lowercase": True},
        {"rare": "drop"},
        {"rare": "merge", "lowercase": True},
    ],
    ids=str,
)
def test_tokenizers_cuts_the_same_pieces(options):
    result = vocabulary(**options)
    save_dictionary(result, "tokenizer.json")
    tokenizer, dictionary = read_tokenizer("tokenizer.json"), Dictionary.from_result(result)
    number = {entry: index for index, entry in enumerate(result.compression.dictionary)}

    assert sum(len(tokenizer.encode(text).ids) for text in WORDS) == result.objective
    for text in WORDS + NEW:
        pieces = [entry for *_, entry in dictionary.segment(text) if entry or options.get("rare") != "drop"]
        assert list(tokenizer.encode(text).ids) == [number.get(entry, len(number)) for entry in pieces]


@pytest.mark.parametrize(
    ("solved", "name", "reason"),
    [
        (lambda: solve(["aba", "ab", "ba"], tokens="char", forbidden=["a", "b"]), "g.txt", "pointers overlap"),
        (lambda: grammar(["abab"], tokens="char"), "g.R", "has char tokens"),
        (lambda: grammar([b"abab", b"ab"], tokens="byte"), "g.R", "has 2 documents"),
        (lambda: grammar([b"ababc"], tokens="byte", rare="merge"), "g.R", "--rare merge"),
        (lambda: grammar(["abab"], tokens="char"), "t.json", "documents are not words"),
        (lambda: vocabulary(["ab ab"], tokens="word"), "t.json", "in word tokens"),
        (lambda: vocabulary(["ab ab"], no_overlap=False), "t.json", "may overlap"),
        (lambda: vocabulary(["ab ab"], free_tokens=False, tau=0.1), "t.json", "lacks an entry for 2"),
        (lambda: vocabulary(["ab ab c"], costs=Costs(document_pointer=lambda *p: len(p[2]) + 9)), "t.json", "costs"),
        (lambda: vocabulary(["ab ab c"], tokens="byte"), "t.json", "in byte tokens"),
        (lambda: vocabulary(["a\ud800"]), "t.json", "not one Unicode character"),
        (lambda: grammar(["abab"]), "g.png", "cannot tell the format"),
        (lambda: grammar(["abab"]), "missing/g.txt", "folder does not exist"),
        (lambda: "result.json", "g.txt", "expected the Result"),
    ],
)
def test_what_is_not_of_the_kind_is_refused_with_the_reason(solved, name, reason):
    result = solved()
    with pytest.raises(InputError, match=reason):
        save_dictionary(result, name)
    assert list(Path().iterdir()) == []


def test_the_command_writes_each_format(capsys):
    Path("in.txt").write_bytes(content := b"on\r\non\r\nto")
    save(grammar(read_corpus("in.txt", tokens="byte", docs="file")), "g.json")
    save(vocabulary(["one two one"]), "v.json")

    assert main(["dictionary", "g.json", "-o", "in.txt", "--output-format", "repair"]) == 0
    assert main(["dictionary", "v.json", "-o", "tokenizer.json"]) == 0
    assert main(["dictionary", "g.json", "-o", "g.rules"]) == main(["dictionary", "g.json"]) == 0

    assert read_re_pair("in.txt") == content
    assert len(read_tokenizer("tokenizer.json").encode("one one").ids) == 2
    assert capsys.readouterr() == (Path("g.rules").read_text(), "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("-o g.json", "also an input"), ("--output-format repair", "two files"), ("-o t.json", "no vocabulary")],
)
def test_the_command_refuses_in_one_line(arguments, message, capsys):
    save(grammar(["abab"], tokens="byte"), "g.json")

    assert main(["dictionary", "g.json", *arguments.split()]) == 2
    assert message in (error := capsys.readouterr().err) and error.count("\n") == 1
