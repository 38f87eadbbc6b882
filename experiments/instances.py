"""The named corpora of the experiments and tests. docs/results.md says where the data comes from.

Read with no help from the package, so that tests of the solver do not depend on its readers.
"""

import argparse
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Instance:
    name: str
    documents: list[Any]
    tokens: str
    max_n: int

    @property
    def keywords(self) -> dict[str, Any]:
        return {"tokens": self.tokens, "max_n": self.max_n}

    def write(self, folder: Path) -> list[str]:
        """Save the corpus as a file, and return the command-line arguments that read it."""
        path = folder / f"{self.name}.txt"
        whole = self.tokens == "byte" and len(self.documents) == 1
        path.write_bytes(b"\n".join(self.documents) if self.tokens == "byte" else "\n".join(self.documents).encode())
        return [str(path), "--tokens", self.tokens, "--max-n", str(self.max_n), "--docs", "file" if whole else "line"]


def load_instance(name: str, data: Path) -> Instance:
    """``mr``, ``prot``, ``pos`` or ``alice``; a number after the name takes that many documents (bytes of alice)."""
    match = re.fullmatch(r"(mr|prot|pos|alice)(\d*)", name)
    if match is None:
        raise ValueError(f"unknown instance {name}")
    size = int(match[2]) if match[2] else None
    if match[1] == "mr":
        half = size and size // 2
        return Instance(name, reviews(data, "pos")[:half] + reviews(data, "neg")[:half], "word", 5)
    if match[1] == "prot":
        records = (data / "3PGK_PROTEIN.fasta").read_text().split(">")[1:]
        return Instance(name, ["".join(record.split("\n")[1:]) for record in records][:size], "char", 7)
    if match[1] == "alice":
        return Instance(name, [(data / "alice29.txt").read_bytes()[:size]], "byte", 10)
    seen: Counter[tuple[str, str]] = Counter()
    sentences = []
    for author, split, _, tags in tagged_sentences(data):
        seen[author, split] += 1
        if seen[author, split] <= 100:
            sentences.append(tags)
    return Instance(name, sentences[:size], "word", 10)


def load_uncapped(name: str, data: Path) -> Instance:
    """An instance of ``load_instance`` with no cap, or a file in bytes: one document, or for a log one per line."""
    if not (data / name).is_file():
        return replace(load_instance(name, data), max_n=0)
    content = (data / name).read_bytes()
    return Instance(name, content.splitlines() if name.endswith(".log") else [content], "byte", 0)


def reviews(data: Path, polarity: str) -> list[str]:
    text = (data / f"rt-polarity.{polarity}").read_bytes().decode("cp1252")
    return [line for line in text.split("\n") if line.strip()]


def tagged_sentences(data: Path) -> list[list[str]]:
    """Rows of author, split, article and tags."""
    return [line.split("\t") for line in (data / "c50-pos.tsv").read_text().splitlines()[1:]]


def experiment_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, required=True, metavar="DIR", help="the folder with the corpora")
    parser.add_argument("--seed", type=int, default=0)
    return parser
