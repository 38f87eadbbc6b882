"""Logs as real machines leave them: joined, rotated, coloured, cut and mixed."""

import bz2
import gzip
import io
import json
import lzma
import random
import tarfile
from pathlib import Path

import pytest

from dracula_milp import InputError
from dracula_milp.readers.files import list_files
from dracula_milp.readers.packings import zstd
from dracula_milp.readers.request import ReadOptions
from dracula_milp.readers.streamed import stream_documents

CASES = Path(__file__).parent / "cases" / "logs"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
PACK = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "Zstandard": lambda data: zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1}),
}
LINES = ["disk is full", "disk is fine", "fan is loud"]
LOG = "".join(f"{line}\n" for line in LINES).encode()


def tar_of(data):
    file, member = io.BytesIO(), tarfile.TarInfo("app.log")
    member.size = len(data)
    with tarfile.open(fileobj=file, mode="w") as archive:
        archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


def streamed(tmp_path, data, **keywords):
    (tmp_path / "log").write_bytes(data)
    return list(stream_documents(list_files(tmp_path / "log"), ReadOptions(format="text", **keywords), 1))


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case(read, name):
    expected, data = EXPECTED[name], (CASES / name).read_bytes()
    if "damaged" in name:
        with pytest.raises(InputError, match="damaged"):
            read(data, name)
        return
    corpus = read(data, name, **expected["options"])
    if "documents" in expected:
        assert corpus.documents == expected["documents"]
    elif "n_documents" in expected:
        assert corpus.n_documents == expected["n_documents"]
    else:
        assert expected["or_a_message_with"] in read.warnings


@pytest.mark.parametrize("padding", [0, 4, 200_000])
@pytest.mark.parametrize("packing", PACK)
def test_every_stream_is_read(texts, tmp_path, packing, padding):
    data = b"".join(PACK[packing](part) + bytes(padding) for part in (LOG[:5], b"", LOG[5:], LOG * 5000))
    assert texts(data) == streamed(tmp_path, data) == LINES * 5001


@pytest.mark.parametrize("packing", PACK)
def test_damage_to_a_later_stream_is_refused_or_harmless(texts, packing):
    stream, n_refused = PACK[packing](LOG), 0
    for at in range(len(stream)):
        flipped = stream[:at] + bytes([stream[at] ^ 0x55]) + stream[at + 1 :]
        for second in (flipped, stream[: at + 1]):
            try:
                assert texts(stream + second + stream) == LINES * 3
            except InputError as error:
                assert f"{packing} data is damaged or cut short in stream" in str(error)
                n_refused += 1
    assert n_refused > len(stream)


def test_zstandard_may_start_with_a_frame_to_skip(texts):
    assert texts(b"\x50\x2a\x4d\x18\x02\0\0\0ab" + zstd.compress(LOG)) == LINES


@pytest.mark.parametrize("keywords", [{}, {"docs": "paragraph"}, {"format": "text"}, {"encoding": "latin-1"}], ids=str)
@pytest.mark.parametrize(
    "data",
    [gzip.compress(tar_of(LOG * 99)), gzip.compress(gzip.compress(LOG)), random.Random(0).randbytes(999), bytes(99)],
    ids=["tar.gz", "gz.gz", "random", "zeros"],
)
def test_lines_of_bytes_are_not_taken_from_a_binary_file(read, tmp_path, data, keywords):
    with pytest.raises(InputError, match="binary file"):
        read(data, tokens="byte", **keywords)
    with pytest.raises(InputError, match="binary file"):
        streamed(tmp_path, data, tokens="byte")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_the_bytes_of_wide_text_are_those_of_utf8(read, tmp_path, encoding):
    data = "café ok\r\nok\r\n".encode(encoding)
    for keywords in ({}, {"encoding": encoding}):
        assert read(data, tokens="byte", **keywords).documents == [list("café ok".encode()), list(b"ok")]
        assert encoding[:6].upper() in read.warnings
    assert streamed(tmp_path, data, encoding=encoding) == ["café ok", "ok"]


@pytest.mark.parametrize("encoding", [None, "utf-8"])
@pytest.mark.parametrize("good", ["✓ ok", "да", "日本", "żal", "🔥", "née"])
@pytest.mark.parametrize("between", [" ", "\n"])
def test_one_stray_byte_leaves_utf8(texts, read, good, between, encoding):
    found = texts((good + between).encode() + b"user \xff\n", encoding=encoding)
    assert " ".join(found) == f"{good} user ÿ"
    assert "UTF-8 but for 1 byte(s)" in read.warnings


def test_any_mix_can_be_asked_for(texts, tmp_path):
    data = "日 ".encode() + b"\xe9 \xe8 \xe0 \xf9\n"
    assert texts(data, encoding="utf-8+cp1252") == streamed(tmp_path, data, encoding="utf-8+cp1252") == ["日 é è à ù"]


def test_western_text_that_is_utf8_by_chance(texts):
    assert texts("“café…”\n".encode("cp1252")) == ["“café…”"]


@pytest.mark.parametrize("size", [2, 3, 4, 100_000])
@pytest.mark.parametrize("at", [0, 4, 13, len(LOG)])
@pytest.mark.parametrize("line", [b"", "café".encode(), b"caf\xe9"])
def test_a_run_of_nuls_is_dropped(read, size, at, line):
    corpus = read(LOG[:at] + bytes(size) + LOG[at:] + line)
    assert corpus.documents == [text.split() for text in LINES] + [["café"]] * bool(line)
    assert "NULs" in read.warnings and "runs of NULs were dropped" in corpus.preparation.losses


@pytest.mark.parametrize("tokens", ["char", "byte"])
@pytest.mark.parametrize("line", ["\x1b[1;31mE\x1b[m\x0f x", "8=FIX.4.2\x019=5\x0135=0\x01", "\x02a\x03", "a\0b"])
@pytest.mark.parametrize("n_lines", [1, 9000])
def test_control_characters_are_kept_and_announced(read, line, n_lines, tokens):
    documents = read(f"{line}\n" * n_lines, tokens=tokens).documents
    assert documents == [list(line.encode() if tokens == "byte" else line)] * n_lines
    assert "line 1 holds" in read.warnings


def test_junk_costs_a_log_no_other_line(texts, read):
    rng = random.Random(0)
    for _ in range(40):
        junk = bytes(rng.choices([*range(9), *range(128, 256)], k=rng.choice([1, 3, 9])))
        found = texts(LOG + b"user " + junk + b" unknown\n" + LOG, "app.log")
        assert found[:3] == found[4:] == LINES
        assert read.warnings


def test_ncbi_headers_name_a_record_by_their_first_id(read):
    assert read(">a\x01b x\x01c y\nMKVLAAGIVG\n>d z\x01e\nMKVLSAGIIG\n", "nr").names == ("a", "d")


@pytest.mark.parametrize("name", ["app.log", "app.jsonl", "app.txt"])
@pytest.mark.parametrize("keywords", [{}, {"column": "msg"}, {"format": "jsonl"}], ids=str)
@pytest.mark.parametrize(
    ("n_lines", "at", "plain"),
    [
        *((n, at, plain) for n in (1, 3) for at in range(n + 1) for plain in ("2020-01-01 up, now", "[INFO] up")),
        (3000, 2999, "panic: stop"),
    ],
)
def test_a_plain_line_in_a_json_log_is_a_document(texts, read, n_lines, at, plain, keywords, name):
    lines, expected = ['{"seq": 1, "msg": "disk full"}'] * n_lines, ["disk full"] * n_lines
    lines.insert(at, plain)
    expected.insert(at, plain)
    assert texts("\n".join(lines), name, **keywords) == expected
    assert f"first line {at + 1}," in read.warnings


def test_a_record_that_a_crash_cut_is_kept_in_a_log_and_refused_in_json_lines(texts):
    data = '{"msg": "a b"}\n{"msg": "c\0\0\0\0\n{"msg": "d e"}\n{\n "msg": "f g"\n}\n' + '{"msg": "a b"}\n' * 3
    assert texts(data, "app.log")[:4] == ["a b", '{"msg": "c', "d e", "f g"]
    with pytest.raises(InputError, match="line 2: not valid JSON"):
        texts(data, "app.jsonl")


@pytest.mark.parametrize("counter", [1, 1.5, "17"])
@pytest.mark.parametrize("message", ["user login", "started"])
@pytest.mark.parametrize("n_records", [1, 3])
def test_a_counter_is_not_the_text(texts, read, counter, message, n_records):
    data = (json.dumps({"seq": counter, "level": "info", "msg": message}) + "\n") * n_records
    assert texts(data, "app.log") == [message] * n_records
    assert "msg" in read.warnings and "--column" in read.warnings


@pytest.mark.parametrize("name", ["t.jsonl", "t.csv"])
def test_a_counter_may_have_gaps(texts, name):
    rows = [(1, "a b"), ("N/A", "c d"), (3, "e f")]
    lines = [json.dumps({"seq": n, "msg": text}) if name == "t.jsonl" else f"{n},{text}" for n, text in rows]
    assert texts("seq,msg\n" * (name == "t.csv") + "\n".join(lines), name) == ["a b", "c d", "e f"]


@pytest.mark.parametrize("record", ['{"seq": 1, "event": "user login"}', '{"n": 1}', '{"text": 1, "by": "ann"}'])
def test_a_key_of_numbers_is_taken_only_if_asked_for(texts, record):
    with pytest.raises(InputError, match="--column"):
        texts(f"{record}\n" * 2, "t.jsonl")
    assert texts(f"{record}\n" * 2, "t.jsonl", column=1) == ["1", "1"]


@pytest.mark.parametrize(
    "value",
    [
        {"text": LINES, "meta": [{"version": 1}]},
        {"meta": [{"version": 1}] * 9, "text": LINES},
        {"data": {"ids": [1], "text": LINES, "by": [{"id": 1}, {"id": 2}]}},
        {"code": 0, "msg": "ok", "data": LINES},
        {"code": 0, "msg": "ok", "data": {"rows": [{"text": line} for line in LINES]}},
    ],
    ids=str,
)
def test_the_other_members_of_an_object_cost_it_no_text(texts, value):
    assert texts(json.dumps(value), "t.json") == LINES


def test_a_record_that_biopython_fails_on_is_named(read):
    pytest.importorskip("Bio")
    entry = "ID   {}   STANDARD;  PRT;  4 AA.\nAC   P1;\n{}SQ   SEQUENCE   4 AA;  9 MW;  0 CRC64;\n     MKVL\n//\n"
    with pytest.raises(InputError, match=r"line 6: record 2 \('OLD_RAT'\) is not valid Swiss-Prot") as refusal:
        read(entry.format("NEW_RAT", "") + entry.format("OLD_RAT", "OX   10116;\n"), "s.dat")
    assert "unpack" not in str(refusal.value)
