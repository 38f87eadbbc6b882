"""The files and lines of a corpus's documents in a saved file."""

from typing import Any

import numpy as np

from dracula_milp.core.places import Places
from dracula_milp.core.sequences import Sequences, spans, starts_of
from dracula_milp.store.array_json import MOST_VALUES
from dracula_milp.store.section import Section

LAST_LINE = 2**31 - 1


def place_members(places: Places) -> dict[str, Any]:
    """Documents on consecutive lines are stored as one run."""
    lines = places.first_lines.astype(np.int64)
    runs = np.flatnonzero(np.diff(lines, prepend=-2) != 1)
    return {
        "files": places.files,
        "document_counts": np.diff(places.file_starts),
        "run_lines": lines[runs],
        "run_lengths": np.diff(runs, append=len(lines)),
        "break_steps": np.diff(places.breaks, prepend=0),
    }


def read_places(section: Section, sequences: Sequences) -> Places:
    n_documents, n_tokens = len(sequences), len(sequences.values)
    files = section.items("files", str, most=n_documents + MOST_VALUES)
    counts = section.integers("document_counts", len(files), n_documents)
    lengths = section.integers("run_lengths", min(section.length("run_lengths"), n_documents), n_documents)
    for key, values in (("document_counts", counts), ("run_lengths", lengths)):
        if values.sum() != n_documents:
            section.refuse(key, f"does not add up to the {n_documents:,} documents")
    lines = spans(section.integers("run_lines", len(lengths), LAST_LINE), lengths)
    if lines.max(initial=0) > LAST_LINE:
        section.refuse("run_lines", "is out of range")
    breaks = np.cumsum(section.integers("break_steps", most=n_tokens))
    if breaks.max(initial=-1) >= n_tokens:
        section.refuse("break_steps", "leads past the last token")
    return Places(files, starts_of(counts), lines.astype(np.int32), breaks)
