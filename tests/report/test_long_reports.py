"""Main repeats, and pictures of long and deep entries."""

import random
import re
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest

from dracula_milp import InputError, dictionary_tree, read_corpus, save, save_picture
from dracula_milp.cli.main import main
from dracula_milp.core.result import Progress
from dracula_milp.report.progress_chart import progress_chart
from dracula_milp.report.repeat_table import repeats_text
from dracula_milp.report.repeats import main_repeats
from long_entries import doubling, fibonacci, from_parts, ladder


def rows(result):
    return [line.split(maxsplit=2) for line in repeats_text(result.compression).splitlines()[2:]]


def test_a_phrase_is_found_though_no_document_points_to_it():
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


def test_the_example_log_has_a_row_for_each_message(compress):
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

    assert 0 < sum(repeat.fresh for repeat in repeats) <= len(text)
    for repeat in repeats:
        for entry, length, places in repeat.parts:
            [phrase] = {text[at : at + length] for at in places}
            count = sum(len(re.findall(f"(?={phrase})", document)) for document in documents)
            assert "".join(compression.dictionary[entry]) in phrase
            assert repeat.count == count or (len(repeat.parts) > 1 and 2 <= repeat.count < count)


def test_a_message_with_few_values_in_its_field_has_one_row():
    ends = "health: upstream app", ".example.org passed its readiness check"
    entries = {text: list(text) for text in (*ends, *"0123456789")}
    entries |= {k.join(ends): [ends[0], k, ends[1]] for k in "1234"}
    rng = random.Random(0)
    documents = [[*rng.choices("0123456789", k=40), k.join(ends)] for k in "1234" * 9]

    assert [row[1:] for row in rows(from_parts(entries, documents))] == [["36", "…".join(ends)]]


def test_top_governs_the_table(tmp_path, capsys):
    rng = random.Random(0)
    phrases = ["".join(rng.choices("abcdefghijklmnop", k=20 + k)) for k in range(50)]
    save(from_parts({text: list(text) for text in phrases}, [[text] for text in phrases * 2]), tmp_path / "r.json")

    def table(*flags):
        assert main(["show", str(tmp_path / "r.json"), *flags]) == 0
        return [line.split()[-1] for line in capsys.readouterr().out.split("\n\n")[1].splitlines()[2:]]

    everything = table("--top", "0")
    assert sorted(everything) == sorted(phrases) and everything[0] == phrases[-1]
    assert [table(), table("--top", "40"), table("--top", "1")] == [everything[:n] for n in (12, 40, 1)]


@pytest.mark.parametrize(("tokens", "indent"), [("byte", 4), ("word", 0)])
def test_code_keeps_its_lines_and_is_placed_by_them(compress, tmp_path, tokens, indent):
    (tmp_path / "a.c").write_bytes(b"1\r\n2\r\nif (late)\r\n\treturn 0;\r\n")
    (tmp_path / "b.c").write_bytes(b"3\r\nif (late)\r\n\treturn 0; //\r\n")
    result = compress(read_corpus(tmp_path, tokens=tokens, docs="file"), max_n=4)

    first, second = repeats_text(result.compression).splitlines()[2:]

    assert first.split()[3:] == ["a.c:3", "if", "(late)"]
    assert second == " " * (first.index("if") + indent) + "return 0;"


def test_a_long_repeat_keeps_its_length_and_place(compress):
    text = "".join(random.Random(0).choices("ACGT", k=300))
    [row] = rows(compress([f"A{text}", f"CC{text}"], tokens="char", max_n=12))
    assert row[2].split() == ["300", "document", "1", "at", "1", text[:63] + "…"]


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


def test_a_deep_graph_is_refused_for_its_lanes(tmp_path):
    with pytest.raises(InputError, match="lines from one column to the next are too many"):
        save_picture(ladder(400, 2), tmp_path / "g.svg", top=0)
    assert list(tmp_path.iterdir()) == []


def test_an_entry_of_many_parts_is_cut_unless_all_is_asked_for():
    result = from_parts({"ab": ["a", "b"], "ab" * 100: ["ab"] * 100}, [["ab" * 100]] * 200)

    assert dictionary_tree(result).count("─ ab\n") == 11
    assert "└─ … and the parts of 178 more tokens" in dictionary_tree(result)
    assert dictionary_tree(result, top=0).count("─ ab\n") == 100


def test_a_trivial_start_does_not_flatten_the_progress_chart():
    history = [Progress(0, 167_000, 90, ""), Progress(1, 7500, 6000, ""), Progress(2, 7100, 6900, "")]
    labels = re.findall(r'text-anchor="end">([\d,]+)<', progress_chart(history))

    assert (labels[0], labels[-1]) == ("6,000", "7,500")
