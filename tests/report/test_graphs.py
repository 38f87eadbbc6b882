import re
import shutil
import subprocess
from collections import Counter
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest

from dracula_milp import InputError, save
from dracula_milp.cli.main import main
from dracula_milp.report.graph import build_graph
from dracula_milp.report.layout import links, n_stretches
from dracula_milp.report.pictures import save_picture

SVG = "{http://www.w3.org/2000/svg}"


def picture(result, path, **keywords):
    save_picture(result, path, **keywords)
    return path.read_text("utf-8")


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter(SVG + "text")]


def test_the_graph_is_the_papers(small):
    graph = build_graph(small.compression)
    assert graph.columns == ["characters", "layer 1", "layer 2", "documents"]
    assert {(edge.kind, edge.source.label, edge.target.label, edge.pointers) for edge in graph.edges} == {
        ("character", "a", "aa", 2),
        ("character", "b", "aabaa", 1),
        ("character", "x", "x", 1),
        ("entry", "aa", "aabaa", 2),
        ("document", "aabaa", "aabaabaax", 2),
        ("document", "x", "aabaabaax", 1),
    }
    assert graph.left_out == []


def test_each_kind_of_pointer_has_its_own_line(small, tmp_path):
    groups = ElementTree.fromstring(picture(small, tmp_path / "g.svg")).iter(SVG + "g")
    lines = [(g.get("class"), g[0].get("stroke-dasharray")) for g in groups if g.get("class").endswith("pointer")]
    assert Counter(kind for kind, _ in lines) == {"character-pointer": 3, "entry-pointer": 1, "document-pointer": 2}
    assert len(set(lines)) == len({dashes for _, dashes in lines}) == 3
    dot = picture(small, tmp_path / "g.dot")
    assert Counter(re.findall(r"-> \w+ \[style=(dotted|dashed|solid)", dot)) == {"dotted": 3, "dashed": 1, "solid": 2}


def test_a_large_graph_shows_the_most_used_entries_whole_and_counts_the_rest(large):
    compression = large.compression
    graph = build_graph(compression, 12)
    entries = {node.number for node in graph.nodes if node.kind == "entry"}
    uses = Counter([*compression.document_pointers.source.tolist(), *compression.entry_pointers.source.tolist()])
    phrases = [number for number, entry in enumerate(compression.dictionary) if len(entry) > 1]
    assert len(entries) == 12
    assert max(phrases, key=uses.get) in entries
    into_entries = sum(edge.pointers for edge in graph.edges if edge.kind != "document")
    assert into_entries == sum(len(compression.entry_pointers.of(entry)) for entry in entries)
    hidden = compression.n_pointers - sum(edge.pointers for edge in graph.edges)
    assert f"{compression.dictionary_size - 12:,} of {compression.dictionary_size:,} entries" in graph.left_out[1]
    assert f"{hidden:,} of {compression.n_pointers:,} pointers" in graph.left_out[1]
    assert sum(edge.pointers for edge in build_graph(compression, 0).edges) == compression.n_pointers


def test_an_entry_too_large_for_the_picture_is_shown_in_part(compress, tmp_path):
    words = [f"w{number}" for number in range(12)]
    result = compress([words] * 2, [words], max_n=0, shallow=True)
    assert "Left out: 1 of 2 documents, 11 of 14 pointers." in texts(picture(result, tmp_path / "g.svg", top=1))


def test_boxes_neither_overlap_nor_leave_the_picture(large, tmp_path):
    root = ElementTree.fromstring(picture(large, tmp_path / "g.svg", top=40))
    paper, _, *boxes = ([float(r.get(key)) for key in ("x", "y", "width", "height")] for r in root.iter(SVG + "rect"))
    assert len(boxes) > 40
    assert all(x > 0 and y > 0 and x + w < paper[2] and y + h < paper[3] for x, y, w, h in boxes)
    for a, b in combinations(boxes, 2):
        assert any(a[i] + a[i + 2] < b[i] or b[i] + b[i + 2] < a[i] for i in (0, 1))


def test_hostile_tokens_stay_text_in_svg(hostile, tmp_path):
    result, shown = hostile
    svg = picture(result, tmp_path / "g.svg")
    assert {text[:39] for text in shown} <= {text[:39] for text in texts(svg)}
    tags = {element.tag.removeprefix(SVG) for element in ElementTree.fromstring(svg).iter()}
    assert tags == {"svg", "desc", "title", "g", "rect", "text", "path", "polygon"}


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz checks the file")
def test_hostile_tokens_stay_text_in_graphviz(hostile, tmp_path):
    result, shown = hostile
    save_picture(result, tmp_path / "g.dot")
    drawn = subprocess.run(["dot", "-Tsvg", tmp_path / "g.dot"], capture_output=True, check=True)
    assert {text[:39] for text in shown} <= {text[:39] for text in texts(drawn.stdout)}
    assert drawn.stdout.count(b'class="edge"') == 2 * len(shown)


def test_too_many_boxes_are_refused_but_not_for_dot(compress, tmp_path):
    result = compress([[word] for word in range(700)])
    with pytest.raises(InputError, match="2,100 boxes"):
        save_picture(result, tmp_path / "g.svg", top=0)
    assert picture(result, tmp_path / "g.dot", top=0).count("fillcolor") == 2100


def test_lines_are_counted_as_they_are_drawn(large):
    graph = build_graph(large.compression, 40)
    assert n_stretches(graph) == len(set(links(graph))) > len(graph.edges)


def test_a_bar_lies_under_the_letters_of_each_pointer(compress):
    graph = build_graph(compress(["to be or", "to be or to be"], ["to be", "to be or"]).compression)
    bars = {node.label: [(bar.kind, node.label[bar.start : bar.end]) for bar in node.bars] for node in graph.nodes[:-2]}
    assert bars["to be or"] == [("entry", "to be"), ("character", "or")]
    assert graph.nodes[-1].bars == (("document", 0, 8), ("document", 9, 14))


@pytest.mark.parametrize("ending", ["svg", "dot"])
def test_a_bare_compression_is_drawn_alike(small, tmp_path, ending):
    assert picture(small.compression, tmp_path / f"a.{ending}") == picture(small, tmp_path / f"b.{ending}")


def test_the_manuals_commands_give_its_picture_and_its_tree(tmp_path, monkeypatch, capsys):
    docs = Path(__file__).parents[2] / "docs"
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", (docs / "pictures.md").read_text("utf-8"), re.MULTILINE | re.DOTALL)
    monkeypatch.chdir(tmp_path)
    for line in next(code for kind, code in blocks if kind == "sh").splitlines():
        if line.startswith("dracula-milp"):
            assert main(line.split()[1:]) == 0
        else:
            subprocess.run(line, shell=True, check=True)

    assert Path("tide.svg").read_text("utf-8") == (docs / "images" / "tide.svg").read_text("utf-8")
    printed = capsys.readouterr().out
    assert [code in printed for kind, code in blocks if kind == "text"] == [True] * 2


@pytest.mark.parametrize(("name", "start"), [("g.dot", "digraph"), ("g.SVG", "<svg"), ("g.html", "<!doctype html>")])
def test_show_writes_by_the_ending(small, tmp_path, name, start):
    save(small, tmp_path / "r.json")
    assert main(["show", str(tmp_path / "r.json"), "-o", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_text("utf-8").startswith(start)


def test_show_prints_the_tree(small, tmp_path, capsys):
    save(small, tmp_path / "r.json")
    assert main(["show", str(tmp_path / "r.json")]) == 0
    assert re.search(r"Cost +9 .*├─ aa", capsys.readouterr().out, re.DOTALL)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["-o", "g.png"], "must end in"), (["--top", "-1"], "--top"), (["-o", "r.html"], "also an input")],
)
def test_show_refuses_before_reading(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    Path("r.html").write_text("not a result")
    assert main(["show", "r.html", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["not a result"]
