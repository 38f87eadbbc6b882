"""``dracula-milp decode``: print the documents that a saved result's pointers build."""

import argparse
import re
from typing import TYPE_CHECKING

from dracula_milp.cli.arguments import add_saved_file_arguments, check_outputs, read_saved
from dracula_milp.core.errors import InputError
from dracula_milp.readers.paths import STANDARD_STREAM
from dracula_milp.store.atomic import atomic_write

if TYPE_CHECKING:
    from dracula_milp.core.corpus import Corpus

# Control characters but tab and line feed, in UTF-8: they could steer a terminal.
CONTROLS = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]|\r(?!\n)|\xc2[\x80-\x9f]")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_saved_file_arguments(parser)
    parser.add_argument("--document", metavar="NAME", help="only this document: its name, or its number from 1")
    parser.add_argument("-o", "--output", metavar="FILE", default=STANDARD_STREAM, help="write here instead")


def run(args: argparse.Namespace) -> int:
    from dracula_milp.store.decoding import decoded_bytes

    check_outputs(args, args.output)
    corpus = read_saved(args, args.file).compression.corpus  # loading rebuilds it from the pointers
    documents = range(len(corpus)) if args.document is None else [_find(corpus, args.document)]
    with atomic_write(args.output) as file:
        pieces = decoded_bytes(corpus, documents)
        file.writelines(map(_harmless, pieces) if file.isatty() else pieces)
    return 0


def _find(corpus: "Corpus", wanted: str) -> int:
    if corpus.names is not None and wanted in corpus.names:
        return corpus.names.index(wanted)
    if re.fullmatch("[0-9]{1,12}", wanted) and 1 <= int(wanted) <= len(corpus):
        return int(wanted) - 1
    names = "" if corpus.names is None else f", or a name such as {corpus.names[0]!r:.60}"
    raise InputError(f"there is no document {wanted!r:.60}: give a number from 1 to {len(corpus):,}{names}")


def _harmless(text: bytes) -> bytes:
    return CONTROLS.sub(lambda control: b"\\x%02x" % control[0][-1], text)
