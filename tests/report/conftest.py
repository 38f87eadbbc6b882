import os
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest

from browser import chromium, chromium_path
from dracula_milp import Corpus, Result, Status
from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.listed_cover import select
from dracula_milp.problem.solutions import to_compression

# Each token, and how every picture must show it.
HOSTILE = {
    "</script><script>window.hacked=1</script>": "</script><script>window.hacked=1</script>",
    "<!--<script>": "<!--<script>",
    '"];x->y;//': '"];x->y;//',
    "'><b/id=hacked>": "'><b/id=hacked>",
    "&lt;]]>": "&lt;]]>",
    "\\N\\": "\\\\N\\\\",
    "\x1b[2J\x00\x07": "\\x1b[2J\\x00\\x07",
    "a\r\nb": "a\\r\\nb",
    "\u202e\u2028": "\\u202e\\u2028",
    "\ud800\uffff": "\\ud800\\uffff",
    "$data$^{": "$data$^{",
    "=1+1": "=1+1",
    "日本語": "日本語",
}


@pytest.fixture(scope="session")
def compress():
    """A result with a known dictionary, and no solver: the given entries, or every candidate, where they are used."""

    def build(documents, entries=None, **options):
        problem = build_problem(documents, Options.from_keywords(forced=entries, **options))
        chosen = select(problem, (problem.candidates.length == 1) | (entries is None))
        compression = to_compression(problem, chosen.t, chosen.w)
        return Result(Status.FEASIBLE, compression, None, problem.options, len(problem.candidates), 0.25)

    return build


@pytest.fixture(scope="session")
def small(compress):
    """aa = a + a; aabaa = aa + b + aa; the document is aabaa at 0 and at 3, then x."""
    return compress(["aabaabaax"], ["aa", "aabaa"], tokens="char")


@pytest.fixture(scope="session")
def large(compress):
    words = np.random.default_rng(0).zipf(1.3, (300, 12)) % 200
    return compress([[f"w{word}" for word in row] for row in words])


@pytest.fixture(scope="session")
def hostile(compress):
    """A result in which each hostile token is a character, an entry, a document and its name; and how they read."""
    corpus = Corpus.from_documents([[token] for token in HOSTILE], names=HOSTILE)
    return replace(compress(corpus), warnings=tuple(HOSTILE)), list(HOSTILE.values())


@pytest.fixture(scope="module")
def tab():
    if chromium_path() is None or find_spec("playwright") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs playwright, and chromium on PATH")
    with chromium() as launched:
        page = launched.new_page(offline=True)  # one for all tests: each new page starts a process
        page.set_default_timeout(120_000)
        yield page


@pytest.fixture
def visit(tab):
    """Open a file. A script error, a complaint on the console or a request for anything else fails the test."""
    problems, size = [], tab.viewport_size
    listeners = {
        "pageerror": lambda error: problems.append(error),
        "console": lambda message: problems.append(message.text),
        "request": lambda request: request.is_navigation_request() or problems.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_file(path, fragment=""):
        tab.goto(path.as_uri() + fragment)
        return tab

    yield open_file
    tab.set_viewport_size(size)
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert problems == []
