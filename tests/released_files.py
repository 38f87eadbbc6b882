"""The cases behind tests/released. Run as a script, with the first release on PYTHONPATH, it writes that folder."""

import json
import pickle
import warnings
from pathlib import Path

FOLDER = Path(__file__).parent / "released"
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
GRID = {"lam": [0.5, 2], "max_n": [2, 4]}


def by_last_token(document, offset, source):
    return 2.5 if source[-1] == "stood" else 1


def cases():
    """The keywords of each solve."""
    from dracula_milp import Costs

    return {
        "standard": {"method": "exact", "lam": 0.5, "tau": 0.25, "forced": ["cold river"]},
        "characters": {"method": "search", "tokens": "char", "lowercase": True, "rare": "merge", "max_n": 6},
        "bytes": {"method": "relax", "tokens": "byte", "rare": "drop", "max_n": 4},
        "general": {"method": "exact", "costs": Costs(entry=len, document_pointer=by_last_token), "max_n": 3},
        "negative": {"method": "exact", "costs": Costs(entry=-1, document_pointer=-1), "max_n": 2},
    }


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


def write():
    import dracula_milp as dm

    expected = {}

    def keep(name, model):
        (FOLDER / name).write_bytes(pickle.dumps(model))
        expected[name] = behaviour(model)

    for name, keywords in cases().items():
        result = dm.solve(TEXTS, **keywords)
        dm.save(result, FOLDER / f"{name}.json")
        verified = dm.verify(dm.load(FOLDER / f"{name}.json"))
        expected[f"{name}.json"] = {"summary": result.to_dict(), "certified_bound": verified.certified_bound}
        keep(f"{name}-dictionary.pickle", dm.Dictionary.from_result(result))
    for name in ("standard", "general"):
        keep(f"{name}-vectorizer.pickle", dm.DraculaVectorizer(rho=0.5, **cases()[name]).fit(TEXTS))
    keep("tokenizer-vectorizer.pickle", dm.DraculaVectorizer(tokenizer=str.split, features="top").fit(TEXTS))
    (FOLDER / "sweep.csv").unlink(missing_ok=True)
    expected["sweep.csv"] = dm.sweep(TEXTS, GRID, method="exact", output=FOLDER / "sweep.csv")
    lines = (f"{json.dumps(name)}:{json.dumps(value, separators=(',', ':'))}" for name, value in expected.items())
    (FOLDER / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    import released_files  # so that the pickles name this module, and not __main__

    warnings.simplefilter("ignore")
    released_files.write()
