"""Write a feature matrix as .npz, Matrix Market or SVMlight, and its column names as text."""

import io
import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from dracula_milp.core.errors import InputError
from dracula_milp.store.atomic import atomic_write

if TYPE_CHECKING:
    from scipy.sparse import csr_array

FORMATS = {".npz": "npz", ".mtx": "mtx", ".svm": "svmlight", ".svmlight": "svmlight", ".libsvm": "svmlight"}


def format_of(path: str) -> str:
    ending = Path(path).suffix.lower()
    if ending not in FORMATS:
        raise InputError(f"cannot tell the format of {path}: end it in .npz, .mtx or .svm, or pass --output-format")
    return FORMATS[ending]


def write_features(
    matrix: "csr_array", path: str, kind: str, names: Sequence[str], names_path: str | None, labels: Sequence[str] = ()
) -> None:
    """Neither file is replaced until both are written, so that a full disk cannot leave names of another matrix."""
    from scipy.io import mmwrite
    from scipy.sparse import save_npz

    with atomic_write(path) as file:
        if kind == "svmlight":
            write_svmlight(file, matrix, labels or ["0"] * matrix.shape[0])
        else:
            content = io.BytesIO()  # both writers seek, which a pipe cannot
            if kind == "npz":
                save_npz(content, matrix)
            else:
                mmwrite(content, matrix, symmetry="general")
            file.write(content.getbuffer())
        file.flush()
        if names_path is not None:
            with atomic_write(names_path) as names_file:
                names_file.write("".join(f"{name}\n" for name in names).encode())


def read_labels(path: str) -> list[str]:
    """SVMlight's targets: one number per line."""
    try:
        lines = Path(path).read_bytes().decode("utf-8-sig", "replace").rstrip().split("\n")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    labels = []
    for number, line in enumerate(lines, 1):
        try:
            value = float(line)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"line {number} of {path} must hold one number, not {line!r:.40}")
        labels.append(_number(value))
    return labels


def write_svmlight(file: BinaryIO, matrix: "csr_array", labels: Sequence[str]) -> None:
    """Columns count from 1 and rise along a row, as the format requires."""
    matrix = matrix.sorted_indices()
    for label, (a, b) in zip(labels, pairwise(matrix.indptr.tolist()), strict=True):
        cells = zip(matrix.indices[a:b].tolist(), matrix.data[a:b].tolist(), strict=True)
        file.write((label + "".join(f" {column + 1}:{_number(value)}" for column, value in cells) + "\n").encode())


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")
