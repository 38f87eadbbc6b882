"""``dracula-milp repeats``: the repeats of a saved result, or the places where they occur."""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from dracula_milp.cli.arguments import add_saved_file_arguments, check_outputs, read_saved
from dracula_milp.cli.terminal import tell
from dracula_milp.core.errors import InputError
from dracula_milp.readers.paths import STANDARD_STREAM
from dracula_milp.store.atomic import atomic_write
from dracula_milp.store.destinations import is_stream

if TYPE_CHECKING:
    from dracula_milp.core.corpus import Corpus
    from dracula_milp.report.repeat_rows import Listed

FORMATS = {".txt": "text", ".csv": "csv", ".json": "json", ".bed": "bed"}
ROWS_ON_A_TERMINAL = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--occurrences", action="store_true", help="a row for each place where a repeat occurs")
    add("--min-length", type=int, default=2, metavar="N", help="only repeats of N tokens or more (default: 2)")
    add("--min-documents", type=int, default=1, metavar="N", help="only repeats that N documents or more hold")
    add("--top", type=int, metavar="N", help="only the first N repeats; 0 for all")
    add("--widen", action="store_true", help="widen each entry to all that its occurrences share")
    add("--main", action="store_true", help="the summary's main repeats, where phrases that go together share a row")
    add("-o", "--output", metavar="FILE", default=STANDARD_STREAM, help="write a .csv, .json, .bed or .txt file")
    add("--format", choices=list(FORMATS.values()), help="in place of the file's ending; BED lists occurrences")
    add_saved_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from dracula_milp.report.repeat_rows import Selection, select

    selection = Selection(args.min_length, args.min_documents, args.top, args.widen, args.main)
    check_outputs(args, args.output)
    kind = args.format or _format_of(args.output)
    compression = read_saved(args, args.file).compression
    lines = _lines(compression.corpus, select(compression, selection), kind, args.occurrences)
    if kind == "text" and args.output == STANDARD_STREAM:
        _print(lines, is_cut=args.top is None and sys.stdout.isatty())
        return 0
    with atomic_write(args.output) as file:
        shown = map(_harmless, lines) if file.isatty() else lines
        file.writelines(line.encode("utf-8", "backslashreplace") for line in shown)
    return 0


def _format_of(path: str) -> str:
    if kind := FORMATS.get(os.path.splitext(path)[1].lower()):
        return kind
    if not is_stream(path):
        raise InputError(f"{os.path.basename(path)!r} must end in .csv, .json, .bed or .txt, unless --format is given")
    return "text"


def _lines(corpus: "Corpus", repeats: Iterable["Listed"], kind: str, occurrences: bool) -> Iterator[str]:
    from dracula_milp.report.repeat_files import bed_lines, csv_lines, json_lines
    from dracula_milp.report.repeat_rows import REPEAT_COLUMNS, occurrence_columns, occurrence_rows, repeat_rows
    from dracula_milp.report.repeat_table import occurrence_lines, repeat_lines

    if kind == "text":
        return (line + "\n" for line in (occurrence_lines if occurrences else repeat_lines)(corpus, repeats))
    if kind == "bed":
        return bed_lines(corpus, occurrence_rows(corpus, repeats))
    rows = (occurrence_rows if occurrences else repeat_rows)(corpus, repeats)
    if kind == "json":
        return json_lines(rows)
    return csv_lines(occurrence_columns(corpus) if occurrences else REPEAT_COLUMNS, rows)


def _print(lines: Iterator[str], is_cut: bool) -> None:
    from dracula_milp.report.wording import for_stdout

    sys.stdout.writelines(map(for_stdout, islice(lines, 1 + ROWS_ON_A_TERMINAL if is_cut else None)))
    if next(lines, None) is not None:
        tell(f"only the first {ROWS_ON_A_TERMINAL} rows are shown: --top 0, -o FILE or a pipe gives them all")


def _harmless(line: str) -> str:
    from dracula_milp.report.text_table import cell_text

    return "\n".join("\t".join(map(cell_text, part.split("\t"))) for part in line.replace("\r\n", "\n").split("\n"))
