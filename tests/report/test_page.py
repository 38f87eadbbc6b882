from dataclasses import replace

import pytest

from dracula_milp import Costs, read_corpus
from dracula_milp.core.result import ChangedModel, Progress
from dracula_milp.report.pictures import save_picture
from long_entries import doubling, from_parts

# For each bar, its label and the tokens that lie above it on the screen.
BARS = """strip => [...strip.querySelectorAll("a")].map(bar => {
    const box = bar.getBoundingClientRect();
    const above = [...bar.parentNode.querySelectorAll("span")].filter(token => {
        const own = token.getBoundingClientRect(), middle = (own.left + own.right) / 2;
        return box.left <= middle && middle <= box.right;
    });
    return [bar.ariaLabel, above.map(token => token.textContent).join(""), box.top];
})"""


@pytest.fixture
def show(visit, tmp_path):
    def open_page(result, fragment="", **keywords):
        save_picture(result, tmp_path / "page.html", **keywords)
        return visit(tmp_path / "page.html", fragment)

    return open_page


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def focused(page):
    return page.evaluate("document.activeElement.id || document.activeElement.ariaLabel || document.activeElement.text")


def test_cost_bound_gap_and_progress(show, small):
    history = (Progress(0.0, 12.0, None, "start"), Progress(0.1, 10.0, 6.0, "search"))
    page = show(replace(small, bound=8.0, history=history))
    assert texts(page, "#headlines strong") == ["9", "8", "11.11%", "feasible"]
    remark = texts(page, "#headlines small")[-1]
    assert remark.startswith("finished without a proof, for entries of") and remark.count("(") == remark.count(")")
    cost, bound = (page.locator(f"#progress .{name} path").first.bounding_box() for name in ("cost", "bound"))
    assert cost["y"] + cost["height"] < bound["y"]
    assert cost["x"] < bound["x"]


def test_overlapping_pointers_lie_under_their_tokens_in_separate_lanes(show, small):
    page = show(small)
    first, second, last = page.locator("#passages .strip").evaluate(BARS)
    assert [bar[:2] for bar in (first, second, last)] == [
        ["aabaa, at 0", "aabaa"],
        ["aabaa, at 3", "aabaa"],
        ["x, at 8", "x"],
    ]
    assert first[2] == last[2] < second[2]
    assert texts(page, "#passages .overlap") == ["a", "a"]


def test_a_pointer_keeps_its_lane_across_blocks(show, compress):
    words = [f"{number}" * 12 for number in range(5)]
    page = show(compress([words] * 2, [words[:2], words[1:]]))
    second = [bar for bar in page.locator("#passages .strip").first.evaluate(BARS) if bar[0].endswith("at 1")]
    assert len(second) > 1
    assert "".join(bar[1] for bar in second) == "".join(words[1:])
    assert len({bar[2] for bar in second}) == 1


def test_every_pointer_of_a_bag_of_ngrams_is_marked(show, compress):
    page = show(compress(["abcd"], tokens="char", min_count=1, costs=Costs(entry=-1, document_pointer=-1)))
    found = [bar[1] for bar in page.locator("#passages .strip").evaluate(BARS)]
    assert sorted(found) == sorted("abcd"[i:j] for i in range(4) for j in range(i + 1, 5))


def test_a_click_shows_how_an_entry_is_built_and_where_it_is_used(show, small):
    page = show(small)
    page.click("#entry-rows bdi:text-is('aa')")
    assert texts(page, "#entry-sources li") == ["character a", "character a"]
    assert texts(page, "#entry-parents li") == ["aabaa"]
    assert texts(page, "#entry-uses a") == [f"document 1 at {start}" for start in (0, 3, 6)]
    page.click("#entry-parents a")
    assert texts(page, "#entry-sources li") == ["aa", "character b", "aa"]
    assert texts(page, "#entry-uses a") == ["document 1 at 0", "document 1 at 3"]
    assert page.locator("#passages .chosen").count() == 2
    page.click("#passages span:text-is('x')")
    assert texts(page, "#entry-title") == ["x"]
    page.go_back()
    page.wait_for_selector("#entry-title:text-is('aabaa')")
    page.click("#graph .entry:has(text:text-is('aa'))")
    assert texts(page, "#entry-title") == ["aa"]


def test_search_sort_and_pages(show, large):
    page, dictionary = show(large), [" ".join(entry) for entry in large.compression.dictionary]
    matching = [entry for entry in dictionary if "w1 w" in entry]
    page.fill("#entry-search", "W1 W")
    assert texts(page, "#entry-pager [role=status]") == [f"1–15 of {len(matching)} entries"]
    page.click("th[data-sort=length]")
    lengths = sorted((len(entry.split()) for entry in matching), reverse=True)
    assert [len(entry.split()) for entry in texts(page, "#entry-rows a")] == lengths[:15]
    page.click("th[data-sort=length]")
    page.click("#entry-pager button:text('Next')")
    assert [len(entry.split()) for entry in texts(page, "#entry-rows a")] == lengths[::-1][15:30]
    assert page.get_attribute("th[data-sort=length]", "aria-sort") == "ascending"
    page.fill("#entry-search", "(.*")
    assert texts(page, "#entry-pager [role=status]") == ["No entry matches."]

    page.fill("#document-search", "w2 w2 w1")
    documents = large.compression.corpus.documents
    holding = [str(i) for i, words in enumerate(documents, 1) if "w2 w2 w1" in " ".join(words)]
    assert page.locator("#passages > li").evaluate_all("rows => rows.map(row => row.dataset.document)") == holding[:10]
    assert holding


def test_the_keyboard_reaches_everything(show, small):
    page = show(small)

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)
        return focused(page)

    assert press("/") == "entry-search"
    press("Tab", "Tab", "Enter")
    assert texts(page, "#entry-rows a") == ["aa", "aabaa", "x"]
    assert press(*["Tab"] * 5, "ArrowDown") == "aabaa"
    assert press("Enter") == "entry"
    assert press("Escape") == "aabaa"
    assert press("Enter", "Tab", "Tab", "Tab", "End") == "document 1 at 3"
    assert press("Enter") == "aabaa, at 3"
    assert press("ArrowRight", "Enter") == "entry"
    assert texts(page, "#entry-title") == ["x"]


def test_one_huge_document_comes_in_passages(show, compress):
    page = show(compress([b"", b"ab" * 20_039 + b"\xffend"], [b"abab"], tokens="byte"))
    assert page.locator("#passages span").count() < 2000
    page.fill("#document-search", "\\xffend")  # it straddles two passages
    assert texts(page, "#passages p") == ["document 2 · tokens 39,840–40,079 of 40,082"]
    page.fill("#entry-search", "d")
    page.click("#entry-rows a")
    page.click("#entry-uses a")
    assert focused(page) == "d, at 40081"


def test_an_address_opens_its_entry(show, small):
    assert texts(show(small, "#entry-0"), "#entry-title") == ["x"]
    assert texts(show(small, "?#entry-99"), "#entry-title") == ["aabaa"]  # the main repeat


def test_documents_count_from_one(show, compress):
    page = show(compress(["a b", "c d", "e f"]), "#document-3")
    assert focused(page) == "e, at 0"
    assert [text.partition(" · ")[0] for text in texts(page, "#passages p")] == [f"document {k}" for k in (1, 2, 3)]
    assert texts(page, "#graph .document title")[1] == "document 2: c d"
    page.click("#graph .document:has(text:text-is('c d'))")
    assert focused(page) == "c, at 0"


def test_long_entries_make_a_small_page(show, tmp_path):
    page = show(doubling(18))
    page.click("th[data-sort=length]")
    assert (tmp_path / "page.html").stat().st_size < 100_000
    assert texts(page, "#entry-rows tr:first-child td")[:2] == ["a" * 53 + "…" + "a" * 26, "262,144"]
    assert "".join(texts(page, "#passages li:first-child span")) == "a" * 240
    assert page.locator("*").count() < 3000


def test_a_main_repeat_is_marked_in_a_line_and_opens_all_its_places(show):
    entries = {text: list(text) for text in ("<b>user ", " logged in", *"0123456789")}
    page = show(from_parts(entries, [[*f"{k}", "<b>user ", *f"{k}", " logged in"] for k in range(1, 24)]))
    assert texts(page, "#repeats td")[1:] == ["23", "18", "1<b>user 1 logged in", "document 1 at 1"]
    assert texts(page, "#repeats .quote a") == ["<b>user ", " logged in"]

    page.click("#repeats .quote a")
    listed = []
    for _ in range(3):
        listed += texts(page, "#repeat-places .quote")
        page.locator("#repeat-places button:text('Next')").dispatch_event("click")
    assert listed == [f"{k}<b>user {k} logged in" for k in range(1, 24)]
    page.click("#repeat-places .chips a:has-text('logged')")
    assert texts(page, "#entry-title") == ["␣logged in"]
    page.click("#repeats .quote a")
    assert page.locator("#repeat-places").count() == 0


def test_the_page_finds_as_many_places_as_the_table_counts(show):
    page = show(doubling(8), "#repeat-1")
    _, times, length, *_ = texts(page, "#repeats .repeat td")
    assert int(times) == 2**9 - int(length) + 1
    assert texts(page, "#repeat-places [role=status]") == [f"1–10 of {times} occurrences"]
    assert texts(page, "#entry-uses-pager [role=status]") == [f"1–8 of {times} occurrences"]


def test_code_has_its_lines_and_fits_a_phone(show, compress, tmp_path):
    code, folder = "if (late)\n\treturn '\\n';\n", tmp_path / "code"
    folder.mkdir()
    (folder / "a.c").write_text("1\n2\n" + code)
    (folder / ("long_" * 12 + "name.c")).write_text("3\n" + code)
    page = show(compress(read_corpus(folder, tokens="byte", docs="file")), "#repeat-1")
    page.set_viewport_size({"width": 360, "height": 700})

    assert texts(page, "#repeats .quote a") == [code]
    assert texts(page, "#repeat-places .places a") == ["a.c:3", "long_" * 12 + "name.c:2"]
    assert page.locator("#repeats .quote").first.bounding_box()["width"] > 300
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.click("#repeat-places .places a")
    assert page.evaluate("document.activeElement.closest('.line').dataset.line") == "3"
    assert texts(page, "#passages li:first-child .line") == ["1↵", "2↵", "if (late)↵", "⇥return '\\n';↵"]


def test_a_documents_number_does_not_pass_for_a_line(show, compress, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.txt").write_text("\n\n\nthe owl\n")
    corpus = read_corpus([tmp_path / "a.txt", tmp_path / "b.txt"], docs="paragraph")
    assert corpus.names == ("a.txt:1", "b.txt:1")

    assert texts(show(compress(corpus)), "#entry-uses a") == ["a.txt:4", "b.txt:4"]
    without_lines = show(compress(replace(corpus, places=None)))
    assert texts(without_lines, "#entry-uses a") == ["a.txt, document 1 at 0", "b.txt, document 1 at 0"]


def test_the_top_says_what_the_figures_hold_for(show, small):
    change = ChangedModel(("<b>few",), sense="maximize", objective=12.0, bound=15.0)
    page = show(replace(small, changed_model=change))
    assert texts(page, "#headlines dt") == ["Objective", "Upper bound", "Gap", "Cost", "Status"]
    assert texts(page, "#progress g text") == ["objective", "bound"]
    model, rules = texts(page, ".notice")
    assert "(added: <b>few)" in model and "verify cannot see" in model
    assert rules == "Rules 2 strings forced"


def test_a_bare_compression_has_a_page_with_no_claims(show, small):
    page = show(small.compression)
    assert texts(page, "#headlines dd") == ["9 the number of pointers"]
    assert (page.locator("#progress").count(), page.locator("#entry-rows a").count()) == (0, 3)


def test_hostile_tokens_stay_text(show, hostile):
    result, shown = hostile
    page = show(result, title="</title><b id=hacked>")
    assert sorted(texts(page, "#entry-rows a")) == sorted(shown)
    assert texts(page, "#passages span") == shown[:10]
    assert [text.partition(" · ")[0] for text in texts(page, "#passages p")] == shown[:10]
    for link in page.locator("#entry-rows a").all():
        link.dispatch_event("click")
        assert texts(page, "#entry-title, #entry-sources bdi, #entry-uses mark") == [link.text_content()] * 3
    assert page.title().startswith("</title><b id=hacked>")
    assert page.locator("script").count() == 2
    assert page.evaluate("window.hacked") is None


def test_a_notebook_shows_a_result_with_no_script(visit, hostile, tmp_path):
    result, shown = hostile
    (tmp_path / "cell.html").write_text("<meta charset=utf-8>" + result._repr_html_(), "utf-8")
    page = visit(tmp_path / "cell.html")
    assert texts(page, "tr:has(th:text-is('Cost')) td")[0].split()[0] == str(2 * len(shown))
    assert len(set(texts(page, "code")) & set(shown)) == 10
    assert page.locator("svg .entry").count() == 10
    assert page.locator("script, style, [id]").count() == 0


def test_all_of_mr_opens_with_only_a_page_of_it_drawn(show, compress, instance):
    result = compress(instance("mr").documents, max_n=2)
    page = show(result)
    assert texts(page, "#passage-pager [role=status]") == ["1–10 of 10,662 documents"]
    assert texts(page, "#passages li:first-child span") == instance("mr").documents[0].split()
    assert page.locator("*").count() < 3000
