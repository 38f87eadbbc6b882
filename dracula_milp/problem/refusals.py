"""The errors for rules that leave no compression, in the same words on both routes."""

import numpy as np

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import InputError
from dracula_milp.core.options import Options
from dracula_milp.core.tokens import readable
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.lookup import string_keys


def refuse_small_budget(corpus: Corpus, options: Options) -> None:
    n_tokens = len(corpus.vocabulary)
    if options.max_entries is not None and options.max_entries < n_tokens:
        raise InputError(
            f"--max-entries {options.max_entries} is less than the {n_tokens:,} distinct tokens, each of which may "
            "need an entry: raise it, or have fewer tokens with --rare merge and a larger --min-count"
        )


def refuse_clashes(instance: Instance) -> None:
    """Between rules that cannot hold together."""
    options = instance.options
    if options.free_tokens and (banned := instance.single_tokens(instance.forbidden)).any():
        raise InputError(f"cannot forbid '{_name(instance, int(banned.argmax()))}': --free-tokens makes it an entry")
    if options.max_entries is not None and options.forced:
        n_required = len(np.unique(string_keys(instance.index, instance.required)))
        if n_required > options.max_entries:
            required = "forced strings and free tokens" if options.free_tokens else "forced strings"
            raise InputError(f"--max-entries {options.max_entries} is less than the {n_required:,} {required}")


def nothing_covers(instance: Instance, position: int) -> InputError:
    document, offset = _place(instance, position)
    return InputError(
        f"no compression exists: nothing allowed covers '{_name(instance, instance.index.text[position])}', "
        f"token {offset} of document {document} (both counted from 0)"
    )


def nothing_tiles(instance: Instance, position: int) -> InputError:
    document, _ = _place(instance, position)
    return InputError(
        f"no compression exists: what is allowed cannot cover document {document} (counted from 0) without an overlap"
    )


def no_start_within(budget: int) -> InputError:
    """Whether any compression fits is as hard to decide as the problem itself, so this does not say that none does."""
    return InputError(
        f"found no compression within --max-entries {budget} to start from, since single tokens alone do not make one "
        "beside what is forced, forbidden or priced at infinity: raise --max-entries"
    )


def _name(instance: Instance, token: int) -> str:
    return readable([instance.corpus.vocabulary[token]], instance.corpus.preparation.tokens)


def _place(instance: Instance, position: int) -> tuple[int, int]:
    """The user's number for the document, and the offset in it."""
    starts = instance.documents.sequences.starts
    document = np.searchsorted(starts, position, "right") - 1
    return int(instance.documents.first_given[document]), int(position - starts[document])
