import json
import random

import numpy as np
import pytest

from dracula_milp.store import array_json


def plain(value):
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [None if item == np.inf else item for item in value.tolist()] if isinstance(value, np.ndarray) else value


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(array_json, "PIECE", 50)


def sample():
    rng = np.random.default_rng(0)
    costs = np.append(rng.normal(size=20), np.inf)
    return {
        "a": {"whole": rng.integers(-(2**62), 2**62, 120), "none": np.zeros(0), "costs": costs},
        "b": ["[1]"],
        "c": {},
    }


def test_arrays_are_written_as_strict_json_and_read_back_exactly():
    value = sample()
    text = "".join(array_json.pieces(value))
    assert json.loads(text, parse_constant=pytest.fail) == plain(value)
    parsed = array_json.parse(text)
    assert parsed["a"]["whole"].dtype == np.int64
    assert plain(parsed) == plain(value)


@pytest.mark.parametrize("most", [9, 10, 10**9, 2**32, 2**63 - 1])
def test_whole_numbers_of_every_width(most):
    numbers = [min(10**power + step, most) for power in range(20) for step in (-1, 0, 1)] * 5
    text = "".join(array_json.pieces(np.array(numbers)))
    assert json.loads(text) == array_json.parse(text).tolist() == numbers
    assert array_json.parse(f"{text[:-1]},{2**64}]") == [*numbers, 2**64]


def test_fuzzed_text_is_judged_as_the_standard_parser_judges_it():
    rng, n_valid = random.Random(0), 0
    original = json.dumps({"a": {"b": list(range(100)), "c": [0.5, None] * 30}, "dd": "x"}, separators=(",", ":"))
    for _ in range(4000):
        at = rng.randrange(len(original))
        text = original[:at] + rng.choice([*'{}[],:" -.e01', ",,", "null", ""]) + original[at + rng.randint(0, 3) :]
        try:
            expected = json.loads(text)
        except ValueError:
            with pytest.raises(ValueError):
                array_json.parse(text)
        else:
            n_valid += 1
            assert plain(array_json.parse(text)) == plain(expected) or "Infinity" in json.dumps(expected)
    assert n_valid > 100


@pytest.mark.parametrize("text", ['{"a": NaN}', '{"a": [Infinity]}', '{"a": 1, "a": 2}', '{"a": [' + "1," * 200 + "]}"])
def test_what_strict_json_forbids_is_refused(text):
    with pytest.raises(ValueError):
        array_json.parse(text)
