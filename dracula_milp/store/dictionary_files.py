"""Write a dictionary in the files that the tools for grammars and for tokenisers read."""

import os

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError, warn
from dracula_milp.core.result import Result
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.store.atomic import atomic_write
from dracula_milp.store.destinations import check_destinations, is_stream

FORMATS = ("rules", "repair", "tokenizer")
ENDINGS = {".txt": "rules", ".rules": "rules", ".R": "repair", ".C": "repair", ".json": "tokenizer"}


def save_dictionary(result: Result | Compression, path: PathLike, *, format: str | None = None) -> None:
    """Write a grammar or a vocabulary. A result that is not of that kind is refused, with the reason.

    The name's ending gives the ``format``: "rules" (.txt or .rules) for a grammar as text, "repair" (.R or .C) for
    Re-Pair's NAME.R and NAME.C, and "tokenizer" (.json) for the ``tokenizer.json`` of Hugging Face's ``tokenizers``.
    """
    from dracula_milp.learn.features import compression_of
    from dracula_milp.store.grammar import Grammar
    from dracula_milp.store.tokenizer import tokenizer_json

    compression, (kind, paths) = compression_of(result), format_and_paths(path, format)
    check_destinations(paths, [])
    if kind != "repair":
        lines = [tokenizer_json(result)] if kind == "tokenizer" else Grammar(compression).plain_rules()
        with atomic_write(paths[0]) as file:
            file.writelines(lines)
        return
    rules, text = Grammar(compression).re_pair_files()
    steps, was_read = compression.corpus.preparation, compression.corpus.places is not None
    if steps.lowercase or steps.rare == "drop" or steps.losses or (was_read and steps.docs != "file"):
        warn("the files decode to the text as it was solved, which is not the input byte for byte")
    with atomic_write(paths[0]) as rules_file, atomic_write(paths[1]) as text_file:
        rules_file.write(rules)
        rules_file.flush()  # neither is replaced until both are written
        text_file.write(text)


def format_and_paths(path: PathLike, given: str | None) -> tuple[str, list[str]]:
    """The format, and the one or two files that it writes."""
    name = path_text(path)
    stem, ending = os.path.splitext(name)
    kind = ENDINGS.get(ending, "rules" if is_stream(name) else None) if given is None else given
    if kind is None:
        raise InputError(
            f"cannot tell the format of {name}: end it in .txt for rules, .R for Re-Pair or .json for a tokenizer"
        )
    if kind not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {kind!r:.40}")
    if kind != "repair":
        return kind, [name]
    if is_stream(name):
        raise InputError("Re-Pair's format is two files, which cannot go to one stream: give a name")
    base = stem if ENDINGS.get(ending) == "repair" else name
    return kind, [f"{base}.R", f"{base}.C"]
