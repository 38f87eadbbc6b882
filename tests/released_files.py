"""The cases behind tests/released, which has a folder for each version of the saved format.

`python released_files.py VERSION` writes a folder, with that release on PYTHONPATH: 69db6d6 for 1, and b07578b for 2.
"""

import json
import pickle
import sys
import warnings
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

FOLDERS = {version: Path(__file__).parent / "released" / f"version-{version}" for version in (1, 2)}
TEXTS = [
    "the heron stood in the cold river",
    "the heron stood by the cafe\u0301",
    "a cold river ran by the cafe\u0301",
    "",
    "The heron stood in the cold rain",
    "the heron stood in the cold river",
    "ababab abab caf\u00e9",
]
NEW = ["the cold heron stood in the cafe\u0301", "caf\u00e9 by the river ran", "", "unseen ababa the heron stood"]
LETTERS = ["".join("ab"[i.bit_count() % 2] for i in range(64)), "baabab", "baabab"]  # Thue-Morse: long repeats
GRID = {"lam": [0.5, 2], "max_n": [2, 4]}


def by_last_token(document, offset, source):
    return 2.5 if source[-1] == "stood" else 1


def cases(version):
    """The keywords of each solve."""
    from dracula_milp import Costs

    first = {
        "standard": {"method": "exact", "lam": 0.5, "tau": 0.25, "forced": ["cold river"]},
        "characters": {"method": "search", "tokens": "char", "lowercase": True, "rare": "merge", "max_n": 6},
        "bytes": {"method": "relax", "tokens": "byte", "rare": "drop", "max_n": 4},
        "general": {"method": "exact", "costs": Costs(entry=len, document_pointer=by_last_token), "max_n": 3},
        "negative": {"method": "exact", "costs": Costs(entry=-1, document_pointer=-1), "max_n": 2},
    }
    unlisted = {"method": "search", "tokens": "char", "max_n": 0, "max_pointers": 100}
    second = {
        "thirds": {"method": "search", "lam": 1 / 3, "tau": 0.1, "shallow": True, "forbidden": ["heron stood"]},
        "first-use": unlisted | {"cuts": "none"},
        "first-use-cuts": unlisted,
        "first-use-limit": unlisted | {"lam": 1.5, "tau": 0.3, "alpha": 0.5},
        "trivial": {"method": "search", "time_limit": 1e-9, "tau": 1},
    }
    return first if version == 1 else first | second


def texts_of(case):
    return LETTERS if case.startswith("first-use") else TEXTS


def behaviour(model):
    """What a vectorizer or a Dictionary makes of the texts."""
    texts = TEXTS + NEW
    if hasattr(model, "apply"):
        names, skipped = model.names, model.apply(texts).skipped
        matrices = model.transform(texts), model.transform(texts, "top"), model.transform(texts, "flat", 0.5)
    else:
        names, skipped, matrices = model.get_feature_names_out(), model.count_skipped(texts), [model.transform(texts)]
    cells = [sorted([int(i), int(j), float(x)] for (i, j), x in m.todok().items()) for m in matrices]
    return {"names": list(names), "skipped": skipped.tolist(), "cells": cells}


def write(version):
    import dracula_milp as dm

    folder, keywords, expected = FOLDERS[version], cases(version), {}
    folder.mkdir(exist_ok=True)

    def keep(name, model):
        (folder / name).write_bytes(pickle.dumps(model))
        expected[name] = behaviour(model)

    # Only a large corpus would get a limit on the copies of a repeat.
    few_copies = patch.multiple("dracula_milp.bounds.first_use", MOST_COPIES=8, LATER_K=(4,))
    for name in keywords:
        with few_copies if name == "first-use-limit" else nullcontext():
            result = dm.solve(texts_of(name), **keywords[name])
        dm.save(result, folder / f"{name}.json")
        verified = dm.verify(dm.load(folder / f"{name}.json"))
        expected[f"{name}.json"] = {"summary": result.to_dict(), "certified_bound": verified.certified_bound}
        keep(f"{name}-dictionary.pickle", dm.Dictionary.from_result(result))
    for name in ("standard", "general"):
        keep(f"{name}-vectorizer.pickle", dm.DraculaVectorizer(rho=0.5, **keywords[name]).fit(TEXTS))
    keep("tokenizer-vectorizer.pickle", dm.DraculaVectorizer(tokenizer=str.split, features="top").fit(TEXTS))
    if version > 1:
        pruning = {"max_features": 9, "min_df": 2, "binary": True}
        keep("pruned-vectorizer.pickle", dm.DraculaVectorizer(**pruning).fit(TEXTS))
        keep("pruned-dictionary.pickle", dm.Dictionary.from_result(dm.load(folder / "standard.json"), **pruning))
    (folder / "sweep.csv").unlink(missing_ok=True)
    expected["sweep.csv"] = dm.sweep(TEXTS, GRID, method="exact", output=folder / "sweep.csv")
    lines = (f"{json.dumps(name)}:{json.dumps(value, separators=(',', ':'))}" for name, value in expected.items())
    (folder / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    import released_files  # so that the pickles name this module, and not __main__

    warnings.simplefilter("ignore")
    released_files.write(int(sys.argv[1]))
