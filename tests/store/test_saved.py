import copy
import gzip
import json
import math
import random
from pathlib import Path

import numpy as np
import pytest

from dracula_milp import Corpus, Costs, InputError, VerificationError, load, save, solve, verify

SAMPLE = Path(__file__).with_name("rhymes-version-1.json")
RHYMES = Path(__file__).parents[2] / "examples" / "rhymes.txt"


@pytest.fixture
def members():
    return json.loads(SAMPLE.read_text())


@pytest.fixture
def reload(tmp_path):
    def reload(members, **limits):
        (tmp_path / "changed.json").write_text(json.dumps(members))
        return load(tmp_path / "changed.json", **limits)

    return reload


def test_a_file_of_format_version_1_still_opens_and_verifies(members):
    result = load(SAMPLE)
    checked = verify(result)
    assert members["version"] == 1
    assert checked.objective == 93
    assert checked.certified_bound == members["certified_bound"] > 0
    assert result.compression.decode() == [line.split() for line in RHYMES.read_text().splitlines()]


def random_result(rng):
    alphabet, tokens = rng.choice([(["a", "é", '"', "\ud800", 7, 10**30], "word"), ([0, 10, 255], "byte")])
    documents = [rng.choices(alphabet, k=rng.randint(0, 9)) for _ in range(3)] + [alphabet[:2] * 3]
    corpus = Corpus.from_documents(documents, tokens=tokens, rare=rng.choice(["keep", "merge"]), names="wx\n鐘")
    costs = rng.choice(
        [
            Costs(tau=rng.choice([0, 0.1, 1e9]), lam=rng.random(), alpha=rng.choice([0.3, 1])),
            Costs(entry=lambda string: math.inf if len(string) == 3 else 0.1 * len(string)),
            Costs(document_pointer=lambda document, offset, source: document - offset / 3),
        ]
    )
    method = rng.choice(["relax", "search"])
    return solve(corpus, costs=costs, method=method, max_n=4, forced=[alphabet[:2]], solver_options={"threads": 1})


@pytest.mark.filterwarnings("ignore::dracula_milp.DraculaWarning")
@pytest.mark.parametrize("seed", range(12))
def test_results_round_trip_and_save_again_unchanged(tmp_path, seed):
    result, first, second = random_result(random.Random(seed)), tmp_path / "1.json", tmp_path / "2.json"
    save(result, first)
    json.loads(first.read_text("ascii"), parse_constant=pytest.fail)
    loaded = load(first)
    assert loaded.to_dict() == result.to_dict()
    assert loaded.compression.corpus == result.compression.corpus
    assert loaded.compression.dictionary == result.compression.dictionary
    assert (loaded.history, loaded.options.forced) == (result.history, result.options.forced)
    assert verify(loaded) == verify(result)
    save(loaded, second)
    assert second.read_bytes() == first.read_bytes()


@pytest.mark.parametrize("ending", [".gz", ".bz2", ".xz"])
def test_a_compressed_name_is_compressed(tmp_path, ending):
    path = tmp_path / f"r.json{ending}"
    save(load(SAMPLE), path)
    assert path.stat().st_size < SAMPLE.stat().st_size
    assert load(path).objective == 93


def test_solver_secrets_are_not_saved(tmp_path, members, reload):
    members["options"]["solver_options"] = {"WLSSecret": "hunter2", "Presolve": 2}
    save(reload(members), tmp_path / "r.json")
    assert load(tmp_path / "r.json").options.solver_options == {"WLSSecret": "(not saved)", "Presolve": 2}


def at(members, path):
    for key in path[:-1]:
        members = members[key]
    return members, path[-1]


DAMAGE = {
    "moved pointer": (("documents", "offsets", 1), lambda offset: offset + 1),
    "other source": (("entries", "sources", 0), lambda source: source + 1),
    "unknown source": (("documents", "sources", 0), lambda _: 10**6),
    "source past 32 bits": (("documents", "sources", 0), lambda source: source + 2**32),
    "lost pointer": (("documents", "sources"), lambda sources: sources[:-1]),
    "huge document": (("documents", "lengths", 0), lambda _: 2**62),
    "fractional offset": (("documents", "offsets", 0), lambda _: 0.5),
    "false for zero": (("documents", "offsets", 0), lambda _: False),
    "changed cost": (("objective",), lambda cost: cost - 1),
    "changed lam": (("options", "lam"), lambda _: 0.5),
    "changed max_n": (("options", "max_n"), lambda _: 2),
    "changed word": (("vocabulary", 0), lambda word: word + "a"),
    "raised bound": (("certified_bound",), lambda bound: bound + 1),
    "bound above the cost": (("bound",), lambda _: 94),
    "emptied certificate": (("certificate", "rows"), lambda rows: [0] * len(rows)),
    "negative multiplier": (("certificate", "rows", 0), lambda _: -1),
    "too few names": (("names",), lambda _: ["one"]),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_each_damage_fails(members, reload, damage):
    path, change = DAMAGE[damage]
    holder, key = at(members, path)
    holder[key] = change(holder[key])
    with pytest.raises(VerificationError):
        verify(reload(members))


def test_a_cycle_fails(members, reload):
    entries = members["entries"]
    kept = len(entries["sources"]) - entries["pointer_counts"][-1]
    entries["pointer_counts"][-1] = 1
    entries["offsets"][kept:], entries["sources"][kept:] = [0], [len(entries["lengths"]) - 1]
    with pytest.raises(VerificationError, match="cycle"):
        reload(members)


def test_truncated_and_foreign_files_fail(tmp_path):
    whole, path = SAMPLE.read_bytes().rstrip(), tmp_path / "cut.json"
    foreign = [b"[1]", b"{}", b"\x80\x04pickle", b"[" * 10**5, b'{"a":' * 10**5, gzip.compress(whole)[:-20]]
    for data in [whole[:size] for size in range(0, len(whole), 211)] + foreign:
        path.write_bytes(data)
        with pytest.raises(VerificationError):
            load(path)


def test_a_missing_file_and_a_newer_version_are_input_errors(tmp_path, members, reload):
    with pytest.raises(InputError, match="No such file"):
        load(tmp_path / "absent.json")
    with pytest.raises(InputError, match=r"format version 4.*upgrade"):
        reload({"format": members["format"], "version": 4})


def test_fuzzed_members_verify_or_raise_the_packages_errors(members, reload):
    rng, n_refused = random.Random(0), 0
    values = [None, True, -1, 0, 3, 2**31, 2**63 - 1, 10**400, 1e308, 0.5, "", "file", [], [[]], {}, [1] * 300, ["a"]]
    for _ in range(700):
        changed = copy.deepcopy(members)
        holder, key = changed, rng.choice([*changed, *["options", "entries", "documents", "certificate"] * 4])
        while isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.8:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if rng.random() < 0.1:
            del holder[key]
        else:
            holder[key] = rng.choice(values)
        try:
            result = reload(changed)
            assert verify(result).objective == 93
            assert result.compression.corpus.digest() == members["digest"]
        except (VerificationError, InputError):
            n_refused += 1
    assert n_refused > 350


def doubling(members, layers):
    """Entry k is entry k - 1 twice, and the one document is the last entry."""
    sources = np.repeat([layers, *range(layers - 1)], 2).tolist()
    offsets = [offset for k in range(layers) for offset in (0, 2**k)]
    lengths = [2 ** (k + 1) for k in range(layers)]
    entries = {"lengths": lengths, "pointer_counts": [2] * layers, "offsets": offsets, "sources": sources}
    documents = {"lengths": lengths[-1:], "pointer_counts": [1], "offsets": [0], "sources": [layers - 1]}
    return {**members, "vocabulary": ["a"], "entries": entries, "documents": documents}


@pytest.mark.parametrize("layers", [30, 45, 62])
def test_a_few_entries_that_describe_terabytes_are_refused(members, reload, layers):
    with pytest.raises(InputError, match=r"describes .* --max-decoded-tokens"):
        reload(doubling(members, layers))


def test_overlapping_pointers_that_paste_too_much_are_refused(members, reload):
    bomb, n = doubling(members, 20), 5000
    bomb["documents"] = {"lengths": [2**20 + n], "pointer_counts": [n], "offsets": [*range(n)], "sources": [19] * n}
    with pytest.raises(InputError, match=r"pastes .* --max-decoded-tokens"):
        reload(bomb)


def test_each_limit_is_exact_and_can_be_raised(members):
    decoded = sum(members["entries"]["lengths"] + members["documents"]["lengths"])
    sizes = {"max_file_bytes": SAMPLE.stat().st_size, "max_decoded_tokens": decoded}
    for name, size in {**sizes, "max_depth": load(SAMPLE).compression.depth}.items():
        assert load(SAMPLE, **{name: size}).objective == 93
        with pytest.raises(InputError, match="raise --" + name.replace("_", "-")):
            load(SAMPLE, **{name: size - 1})
