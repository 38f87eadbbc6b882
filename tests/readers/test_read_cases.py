"""Small made-up files as other programs write them, each with its right documents."""

import gzip
import json
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
SAVED_AS = {
    "it is": lambda text: text.encode(),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_gives_its_documents(read, name, form):
    if name.endswith(".gb"):
        pytest.importorskip("Bio")
    content = SAVED_AS[form]((CASES / name).read_text(encoding="utf-8"))
    assert read(content, name, **EXPECTED[name]["options"]).documents == EXPECTED[name]["documents"]


@pytest.mark.parametrize("name", EXPECTED)
def test_format_text_always_wins(read, name):
    text = (CASES / name).read_text(encoding="utf-8")
    assert read(text, name, format="text").documents == [line.split() for line in text.splitlines() if line]
