"""Main repeats, and pictures of long and deep entries."""

import random
import re
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest

from dracula_milp import dictionary_tree, save_picture
from dracula_milp.core.result import Progress
from dracula_milp.report.progress_chart import progress_chart
from dracula_milp.report.repeat_table import repeats_text
from dracula_milp.report.repeats import main_repeats
from long_entries import doubling, fibonacci, from_parts, ladder


def rows(result):
    return [line.split(maxsplit=2) for line in repeats_text(result.compression).splitlines()[2:]]


def test_a_template_is_found_though_no_document_points_to_it():
    entries = {text: list(text) for text in ("isk full on ", "rare but long message", "d", *"0123456789")}
    entries |= {f"isk full on {k}": ["isk full on ", k] for k in "0123456789"}
    documents = [[j, "d", f"isk full on {k}"] for j in "01" for k in "0123456789"] + [[], ["rare but long message"]] * 2

    assert rows(from_parts(entries, documents)) == [
        [f"{20 * 13 / 342:.1%}", "20", "disk full on"],
        [f"{2 * 21 / 342:.1%}", "2", "rare but long message"],
    ]


@pytest.mark.parametrize("one_document", [False, True])
def test_parts_that_go_together_share_a_row(one_document):
    rng = random.Random(0)
    entries = {text: list(text) for text in ("sent to ", " in the queue", "nothing to do", *"0123456789")}
    lines = [["sent to ", *rng.choices("0123456789", k=3), " in the queue"] for _ in range(9)] + [["nothing to do"]] * 3
    lines = [[*line, *rng.choices("0123456789", k=50)] for line in lines]
    documents = [[part for line in lines for part in line]] if one_document else lines

    found = [row[1:] for row in rows(from_parts(entries, documents))]

    assert found == [["9", "sent to … in the queue"], ["3", "nothing to do"]]


def test_the_templates_of_the_example_log(compress):
    lines = (Path(__file__).parents[2] / "examples" / "server.log").read_text().splitlines()
    counts = Counter(line.split()[3] for line in lines)

    found = rows(compress(lines, max_n=12))

    for _, times, text in found:
        pattern = ".*".join(map(re.escape, text.split("…")))
        [source] = {line.split()[3] for line in lines if re.search(pattern, " ".join(line.split()))}
        assert int(times) == counts.pop(source)
    assert not counts


@pytest.mark.parametrize("seed", range(20))
def test_every_figure_of_a_repeat_is_true(compress, seed):
    rng = random.Random(seed)
    documents = ["".join(rng.choices(["ab", "a", "cab", "dd"], k=rng.randint(0, 12))) for _ in range(6)]
    compression = compress(documents, tokens="char", max_n=5).compression
    repeats, text = main_repeats(compression), "".join(documents)

    assert 0 < sum(repeat.share for repeat in repeats) <= 1 + 1e-9
    for repeat in repeats:
        for entry, start, end in repeat.example:
            assert "".join(compression.dictionary[entry]) in text[start:end]
            assert 2 <= repeat.count <= sum(document.count(text[start:end]) for document in documents)


def test_no_repeat_and_no_table(compress):
    assert repeats_text(compress(["a b c"]).compression) == ""


@pytest.mark.parametrize("make", [lambda: doubling(15), lambda: fibonacci(20), lambda: ladder(100, 20)])
def test_long_and_deep_entries_make_small_pictures(make, tmp_path):
    result = make()
    tree = dictionary_tree(result).splitlines()
    for ending in ("svg", "dot"):
        save_picture(result, tmp_path / f"g.{ending}")
    labels = [text.text for text in ElementTree.parse(tmp_path / "g.svg").iter("{http://www.w3.org/2000/svg}text")]

    assert len(tree) < 150
    assert max(map(len, tree)) < 160
    assert any(re.search(r"…\S* .*\([\d,]+ tokens\)", line) for line in tree)
    assert any(label.endswith(" tokens)") for label in labels)
    assert max(map(len, labels)) < 100
    assert max(len(result._repr_html_()), *(path.stat().st_size for path in tmp_path.iterdir())) < 250_000


def test_an_entry_of_many_parts_is_cut_unless_all_is_asked_for():
    result = from_parts({"ab": ["a", "b"], "ab" * 100: ["ab"] * 100}, [["ab" * 100]] * 200)

    assert dictionary_tree(result).count("─ ab\n") == 11
    assert "└─ … and the parts of 178 more tokens" in dictionary_tree(result)
    assert dictionary_tree(result, top=0).count("─ ab\n") == 100


def test_a_trivial_start_does_not_flatten_the_progress_chart():
    history = [Progress(0, 167_000, None, ""), Progress(1, 7500, 6000, ""), Progress(2, 7100, 6900, "")]
    labels = re.findall(r'text-anchor="end">([\d,]+)<', progress_chart(history))

    assert (labels[0], labels[-1]) == ("6,000", "7,500")
