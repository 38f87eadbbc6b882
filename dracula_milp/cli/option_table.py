"""The options that commands share, as data. One that the user leaves out is None."""

import argparse
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from dracula_milp.core import checks
from dracula_milp.core.presets import PRESETS
from dracula_milp.readers import limits


class Option(NamedTuple):
    name: str  # the attribute of the parsed arguments, and the keyword in Python
    type: Callable[[str], Any]  # bool for a switch
    help: str
    metavar: str | None = None
    repeated_flag: str | None = None  # the flag of an option that collects a list
    opposite_flag: str | None = None  # turns off a switch that a preset or a guess turns on

    @property
    def flag(self) -> str:
        return self.repeated_flag or checks.flag(self.name)

    @property
    def choices(self) -> tuple[str, ...] | None:
        return checks.CHOICES.get(self.name)

    def add_to(self, parser: argparse._ActionsContainer) -> None:
        how: dict[str, Any] = {"action": "store_true"}
        if self.type is not bool:
            action = "append" if self.repeated_flag else "store"
            how = {"action": action, "type": self.type, "choices": self.choices, "metavar": self.metavar}
        parser.add_argument(self.flag, dest=self.name, default=None, help=self.help, **how)
        if self.opposite_flag:
            undo = f"the opposite of {self.flag}"
            parser.add_argument(self.opposite_flag, dest=self.name, default=None, help=undo, action="store_false")


def given(args: argparse.Namespace, options: Iterable[Option]) -> dict[str, Any]:
    """The values of these options that the user gave, or left to a preset."""
    preset = PRESETS.get(getattr(args, "preset", None) or "", {})
    values = {option.name: getattr(args, option.name, None) for option in options}
    values = {name: preset.get(name) if value is None else value for name, value in values.items()}
    return {name: value for name, value in values.items() if value is not None}


def solver_option(text: str) -> tuple[str, int | float | str]:
    """KEY=VALUE, with a number as a number."""
    key, equals, value = text.partition("=")
    if not key.strip() or not equals:
        raise argparse.ArgumentTypeError(f"expected KEY=VALUE, not {text!r:.40}")
    for number in (int, float):
        try:
            return key.strip(), number(value)
        except ValueError:
            continue
    return key.strip(), value


INPUT_OPTIONS = (
    Option("tokens", str, "what a token is (default: word, or char for sequences, such as FASTA)"),
    Option("docs", str, "what a document of plain text is (default: line)"),
    Option("format", str, "the input's format (default: found from its name and content)"),
    Option("column", str, "the text column or JSON key: a name, a number from 1, or a path like input.text", "NAME"),
    Option("encoding", str, "the input's encoding (default: found from its content)", "NAME"),
    Option("separator", str, "what parts a table's cells: a character, tab or space (default: found)", "CHAR"),
    Option("quote", str, "what encloses a table's cells (default: found)"),
    Option("escape", str, "what a backslash escapes in a table (default: found)"),
    Option("header", bool, "the table has a header (default: found)", opposite_flag="--no-header"),
    Option("skip_lines", int, "the lines of title above a table (default: found)", "N"),
    Option("include", str, "read only files that match, such as '*.log'; may be repeated", "PATTERN", "--include"),
    Option("exclude", str, "leave out files and folders that match; may be repeated", "PATTERN", "--exclude"),
    Option("lowercase", bool, "put every token in lower case"),
    Option("rare", str, "what to do with tokens seen fewer than --min-count times (default: keep)"),
    Option("max_input_bytes", int, f"limit on the decompressed input (default: {limits.MAX_INPUT_BYTES:,})", "N"),
)

PRESET = Option("preset", str, "set the options for the smallest grammar or for a tokeniser; other flags override it")

MODEL_OPTIONS = (
    Option("max_n", int, "the longest entry, in tokens; 0 for no cap (default: 5 for words, otherwise 7)", "K"),
    Option("min_count", int, "how often an n-gram must occur to be a candidate (default: 2)", "M"),
    Option("tau", float, "the cost of an entry (default: 0)", "T"),
    Option("lam", float, "the cost of an entry's pointer; a document's pointer costs 1 (default: 1)", "L"),
    Option("alpha", float, "a character pointer's cost as a share of --lam, from 0 to 1 (default: 1)", "A"),
    Option("shallow", bool, "build entries from characters only", opposite_flag="--no-shallow"),
    Option("no_overlap", bool, "cover each token exactly once", opposite_flag="--overlap"),
    Option("free_tokens", bool, "make every single token an entry, at no cost", opposite_flag="--no-free-tokens"),
    Option("max_entries", int, "allow at most this many entries, single tokens included", "K"),
    Option("forced", str, "put this string in the dictionary; may be repeated", "TEXT", "--force"),
    Option("forbidden", str, "keep this string out of the dictionary; may be repeated", "TEXT", "--forbid"),
    Option("cuts", str, "the cuts to add (default: depends on the method)"),
    Option("form", str, "the constraints as an interval cover or as a flow (default: cover)"),
    Option("index", str, "find candidates with a suffix array or a suffix tree (default: array)"),
    Option("max_pointers", int, "replace the limits on the model's size", "N"),
)

SOLVER_OPTIONS = (
    Option("method", str, "how to solve (default: auto)"),
    Option("solver", str, "highs, gurobi, cbc, glpk, scip or another Pyomo solver (default: highs)", "NAME"),
    Option("interface", str, "reach the solver through Pyomo, or hand HiGHS arrays (default: auto)"),
    Option("no_start", bool, "skip the search and the reductions before the solver"),
    Option("time_limit", float, "stop after this many seconds (default: 60 for auto, otherwise none)", "S"),
    Option("gap", float, "stop at this relative gap, from 0 to 1 (default: 0)", "G"),
    Option("seed", int, "the seed of the search and the solver (default: 0)", "N"),
    Option("threads", int, "threads for the solver, and for the search (two at most)", "N"),
    Option("solver_options", solver_option, "pass to the solver; may be repeated", "KEY=VALUE", "--solver-option"),
    Option("solver_log", str, "write the solver's own log to this file", "FILE"),
)

SAVED_FILE_OPTIONS = (
    Option("max_file_bytes", int, f"limit on the file's size (default: {limits.MAX_FILE_BYTES:,})", "N"),
    Option("max_decoded_tokens", int, f"limit on what it describes (default: {limits.MAX_DECODED_TOKENS:,})", "N"),
    Option("max_depth", int, f"limit on its dictionary's layers (default: {limits.MAX_DEPTH:,})", "N"),
)
