"""How each input file was read, in a saved file."""

import re
from dataclasses import asdict
from typing import Any

import numpy as np

from dracula_milp.core.checks import CHOICES
from dracula_milp.core.description import LAYOUTS, Description
from dracula_milp.store.section import NULL, Section


def input_members(inputs: tuple[Description, ...]) -> dict[str, Any]:
    """Files that were read alike share a description."""
    number = {description: i for i, description in enumerate(dict.fromkeys(inputs))}
    return {"descriptions": list(map(asdict, number)), "of_files": np.array([number[d] for d in inputs], np.int64)}


def read_inputs(section: Section, n_files: int) -> tuple[Description, ...]:
    prefix = f"{section.prefix}descriptions."
    distinct = [_read_description(Section(members, prefix)) for members in section.items("descriptions", dict)]
    return tuple(distinct[i] for i in section.integers("of_files", n_files, len(distinct) - 1).tolist())


def _read_description(saved: Section) -> Description:
    encoding = saved.get("encoding", str, NULL)
    if encoding is not None and not re.fullmatch(r"[\w+-]{1,40}", encoding):
        saved.refuse("encoding", "is not the name of an encoding")
    return Description(
        **{key: saved.choice(key, CHOICES[key]) for key in ("format", "quote", "escape")},
        encoding=encoding,
        separator=saved.get("separator", str)[:2],
        skip_lines=saved.count("skip_lines"),
        header_rows=saved.count("header_rows"),
        row_names=saved.get("row_names", bool),
        layout=saved.choice("layout", ("", *LAYOUTS)),
        in_string=saved.get("in_string", bool),
        under=saved.items("under", str),
        column=saved.items("column", str, int),
        column_name=saved.get("column_name", str),
    )
