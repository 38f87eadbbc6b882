// The table of main repeats. A row opens to list every place of its repeat.
const PLACES_PER_PAGE = 10;

const stretchesOf = (parts, k) => parts.map(({ places, length }) => ({ start: places[k], end: places[k] + length }));

function repeatRow({ count, length, fresh, parts }, index) {
  const link = (...children) => element("a", { href: `#repeat-${index + 1}` }, ...children);
  const share = fresh / documents.tokens.length;
  const meter = element("meter", { value: share.toFixed(3), "aria-hidden": true });
  const example = stretchesOf(parts, 0);
  return element(
    "tr", { class: "repeat" },
    element("td", { class: "share", "data-unit": "of the text" }, meter, `${(100 * share).toFixed(1)}%`),
    element("td", { "data-unit": "times" }, link(grouped(count))),
    element("td", { "data-unit": "tokens" }, grouped(length)),
    element("td", {}, quote(example, link)),
    element("td", {}, placeLink(firstStart(example))),
  );
}

function listRepeats() {
  for (const [index, repeat] of data.repeats.entries()) byId("repeat-rows").append(repeatRow(repeat, index));
  byId("repeats").hidden = !data.repeats.length;
  arrowKeys(byId("repeat-rows"), ".repeat a");
}

function closeRepeat() {
  byId("repeat-places")?.remove();
  document.querySelector("#repeats .open")?.classList.remove("open");
}

function openRepeat(index) {
  closeRepeat();
  const { count, parts } = data.repeats[index];
  const [{ places, length }] = parts;
  if (places.length < count) parts[0].places = occurrences(documents.tokens.subarray(places[0], places[0] + length));
  const starts = parts[0].places;
  const [list, controls] = [arrowKeys(element("ul", { class: "places" })), element("div")];
  const heading = element("h3", {}, `${grouped(starts.length)} occurrences in ${documentsHolding(starts)}`);
  const built = element("li", { class: "faint" }, parts.length > 1 ? "From the entries" : "From the entry");
  const sources = element("ul", { class: "chips" }, built, ...parts.map(({ entry }) => element("li", {}, entryLink(entry))));
  const panel = element("section", { tabindex: -1 }, heading, list, controls, sources);
  const row = byId("repeat-rows").children[index];
  row.classList.add("open");
  row.after(element("tr", { id: "repeat-places" }, element("td", { colspan: 5 }, panel)));
  const render = (k) => placeRow(stretchesOf(parts, k));
  new Pager(list, controls, PLACES_PER_PAGE, render, { noun: "occurrences", quiet: true }).show(range(0, starts.length));
  chooseEntry(parts[0].entry);
  markChosen();
  panel.focus({ preventScroll: true });
  panel.scrollIntoView({ block: "nearest" });
}
