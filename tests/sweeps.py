"""A quick sweep of a tiny corpus."""

import csv

from dracula_milp import sweep

TEXTS = ["aabaabaax", "baab"]
QUICK = {"tokens": "char", "method": "exact", "cuts": "none", "no_start": True, "interface": "arrays", "max_n": 3}
FLAGS = ["--tokens", "char", "--method", "exact", "--cuts", "none", "--no-start", "--interface=arrays", "--max-n=3"]


def table(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def run(grid, output=None, documents=TEXTS, **options):
    """The rows, and those among them that were solved anew."""
    solved = []
    rows = sweep(documents, grid, output=output, progress=lambda row, *_: solved.append(row), **QUICK | options)
    return rows, solved
