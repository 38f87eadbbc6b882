"""``dracula-milp verify``: check a saved result with no solver."""

import argparse
import json
from typing import TYPE_CHECKING

from dracula_milp.cli.arguments import add_saved_file_arguments, read_saved
from dracula_milp.core.errors import VerificationError

if TYPE_CHECKING:
    from dracula_milp.core.result import Result
    from dracula_milp.methods.verify import Verification


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_saved_file_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    try:
        result = read_saved(args, args.file)
        from dracula_milp.methods.verify import verify

        checked = verify(result)
    except VerificationError as error:
        if args.json:
            print(json.dumps({"valid": False, "error": str(error)}, indent=2))
        raise
    print(_as_json(result, checked) if args.json else _as_text(result, checked))
    return 0


def _as_json(result: "Result", checked: "Verification") -> str:
    corpus = result.compression.corpus
    report = {
        "valid": True,
        "objective": checked.objective,
        "bound": result.bound,
        "certified_bound": checked.certified_bound,
        "bound_checked": result.bound is not None and bool(checked.bound_checked),
        "n_documents": corpus.n_documents,
        "n_tokens": corpus.n_tokens,
        "changed_model": result.changed_model is not None,
    }
    return json.dumps(report, indent=2)


def _as_text(result: "Result", checked: "Verification") -> str:
    from dracula_milp.report.wording import counted, number

    corpus = result.compression.corpus
    if result.bound is None:
        bound = "none claimed"
    elif checked.bound_checked:
        bound = f"{number(result.bound)}, proved by the certificate"
    else:
        bound = f"{number(result.bound)}, a solver's bound: not checked"
        if checked.certified_bound is not None:
            bound += f"; the certificate proves {number(checked.certified_bound)}"
    if result.changed_model is not None:
        bound += "\nModel        changed: its bound holds for that model alone, and verify cannot see its constraints"
    return (
        f"Valid        {counted(corpus.n_documents, 'document')} and {counted(corpus.n_tokens, 'token')} "
        "rebuilt from the pointers\n"
        f"Cost         {number(checked.objective)}, recomputed\n"
        f"Lower bound  {bound}"
    )
