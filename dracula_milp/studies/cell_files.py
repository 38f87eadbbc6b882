"""The folder in which a sweep keeps each cell's result and solver log."""

import hashlib
import os
import re

from dracula_milp.core.errors import InputError, warn
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.store.atomic import atomic_write
from dracula_milp.studies.grid import Row, identity

FILE_COLUMNS = {".json": "result_file", ".log": "log_file"}
LONGEST_NAME = 120  # characters, before the hash


class CellFiles:
    """The folder is checked at once, and made when the first cell ends. A resumed sweep adds to it."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = check_folder(folder)

    def keep(self, cell: Row, varied: list[str], files: dict[str, bytes]) -> Row:
        """Write a cell's files, and return the columns that name them. One that cannot be written costs no row."""
        words = (str(cell[name]) if name in ("instance", "solver") else f"{name}={cell[name]}" for name in varied)
        readable = re.sub(r"[^\w.=,-]+", "_", ",".join(words), flags=re.ASCII).lstrip(".-")[:LONGEST_NAME]
        stem = f"{readable or 'cell'}-{hashlib.sha256(identity(cell).encode()).hexdigest()[:8]}"
        columns: Row = dict.fromkeys(FILE_COLUMNS.values())
        for ending, content in files.items():
            path = os.path.join(self.folder, stem + ending)
            try:
                os.makedirs(self.folder, exist_ok=True)
                with atomic_write(path) as file:
                    file.write(content)
                columns[FILE_COLUMNS[ending]] = path
            except (InputError, OSError) as error:
                warn(f"a cell's file is not kept, but the sweep goes on: {error}")
        return columns


def check_folder(path: PathLike) -> str:
    """Refuse a folder that can be neither written to nor made."""
    folder = path_text(path)
    home = folder if os.path.lexists(folder) else os.path.dirname(os.path.abspath(folder))
    if not os.path.isdir(home) or not os.access(home, os.W_OK | os.X_OK):
        raise InputError(f"cannot save to {folder}: {home} is not a folder that can be written to")
    return folder
