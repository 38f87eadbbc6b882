"""``--each``: every input as an instance of its own."""

import argparse
import os

from dracula_milp.core.errors import InputError, warn
from dracula_milp.readers.paths import STANDARD_STREAM


def add_each_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--each", action="store_true", help="take every INPUT as an instance of its own")


def split_inputs(args: argparse.Namespace) -> dict[str, argparse.Namespace]:
    """The arguments for each input alone, under its file's name, or its whole path where two names are alike."""
    paths = args.inputs
    if twice := [path for number, path in enumerate(paths) if path in paths[:number]]:
        raise InputError(f"--each takes every input once, and {twice[0]} is given twice")
    if len(paths) == 1 and os.path.isdir(paths[0]):
        warn(f"--each takes a folder as one instance; for one per file, pass {os.path.join(paths[0], '*')}")
    short = ["stdin" if path == STANDARD_STREAM else os.path.basename(os.path.abspath(path)) for path in paths]
    names = [name if name and short.count(name) == 1 else path for name, path in zip(short, paths, strict=True)]
    return {
        name: argparse.Namespace(**vars(args) | {"inputs": [path]}) for name, path in zip(names, paths, strict=True)
    }
