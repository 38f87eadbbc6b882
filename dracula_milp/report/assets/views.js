// The dictionary, the chosen entry and the documents, and the links between them.
const COLUMNS = {
  text: entryText,
  length: sourceSize,
  layer: (entry) => data.layers[entry],
  inDocuments: (entry) => usesInDocuments[entry],
  inEntries: (entry) => usesInEntries[entry],
};
const state = { entry: -1, sort: "inDocuments", descending: true, trail: [] };

const searchText = (id) => byId(id).value.toLowerCase().replaceAll("␣", " ").replaceAll("↵", "\\n").replaceAll("⇥", "\\t");

function entryRow(entry) {
  const figures = Object.values(COLUMNS).slice(1).map((column) => element("td", {}, grouped(column(entry))));
  return element("tr", {}, element("td", {}, entryLink(entry)), ...figures);
}

const useRow = (start) => placeRow([{ start, end: start + sourceSize(state.entry) }]);

/** The strip of an entry's pointers; the sources are also named below it. */
function partsRow(passage) {
  const named = pointersOver(entries, passage.target, passage.from, passage.to).map(({ source }) => {
    if (source < nEntries) return element("li", {}, entryLink(source));
    const character = element("bdi", {}, spacesShown(withSigns[source - nEntries]));
    return element("li", {}, element("small", {}, "character "), character);
  });
  byId("entry-sources").replaceChildren(...named);
  byId("entry-sources").dispatchEvent(new Event("page"));
  return strip(entries, passage);
}

function passageRow(passage) {
  const { target, from, to } = passage;
  const size = sizeOf(documents, target);
  const pointers = counted(documents.pointerStarts[target + 1] - documents.pointerStarts[target], "pointer");
  const extent = to - from < size ? `tokens ${grouped(from)}–${grouped(to - 1)} of ${grouped(size)}` : `${counted(size, "token")}, ${pointers}`;
  const heading = element("p", { class: "faint" }, `${documentName(target, from)} · ${extent}`);
  return element("li", { "data-document": target + 1 }, heading, strip(documents, passage));
}

const pager = (list, controls, ...rest) => new Pager(byId(list), byId(controls), ...rest);
const pagers = {
  entries: pager("entry-rows", "entry-pager", 15, entryRow, { noun: "entries", none: "No entry matches." }),
  parts: pager("entry-parts", "entry-parts-pager", 1, partsRow, { noun: "passages", quiet: true }),
  parents: pager("entry-parents", "entry-parents-pager", 10, (entry) => element("li", {}, entryLink(entry)), { noun: "entries", none: "None.", quiet: true }),
  uses: pager("entry-uses", "entry-uses-pager", 8, useRow, { noun: "occurrences", none: "None.", quiet: true }),
  passages: pager("passages", "passage-pager", passages.length > nDocuments ? 6 : 10, passageRow, {
    noun: passages.length > nDocuments ? "passages" : "documents", none: "No document matches.",
  }),
};

function listEntries() {
  const query = searchText("entry-search");
  const least = byId("phrases-only").checked ? 2 : 1;
  const found = range(0, nEntries).filter((entry) => sourceSize(entry) >= least && (!query || entryText(entry).toLowerCase().includes(query)));
  const key = COLUMNS[state.sort];
  const order = state.sort === "text" ? new Intl.Collator().compare : (a, b) => a - b;
  pagers.entries.show(found.sort((a, b) => order(key(a), key(b)) * (state.descending ? -1 : 1)));
  for (const header of document.querySelectorAll("th[data-sort]")) {
    header.ariaSort = header.dataset.sort !== state.sort ? null : state.descending ? "descending" : "ascending";
  }
}

/** Whether a match starts in this passage, though it may end in the next, or the document's name holds one. */
function passageMatches({ target, from, to }, query) {
  const own = (textOf(documents, target, from, to) + data.separator).toLowerCase();
  const found = (own + textOf(documents, target, to, to + query.length).toLowerCase()).indexOf(query);
  return (found >= 0 && found < own.length) || Boolean(searchedName(target)?.toLowerCase().includes(query));
}

function listPassages() {
  const query = searchText("document-search");
  pagers.passages.show(query ? passages.filter((passage) => passageMatches(passage, query)) : passages);
}

function chooseEntry(entry) {
  state.entry = entry;
  byId("entry-title").textContent = entryLabel(entry);
  const uses = `${counted(usesInDocuments[entry], "pointer")} in documents, ${grouped(usesInEntries[entry])} in entries`;
  byId("entry-figures").textContent = `${counted(sourceSize(entry), "token")} · layer ${data.layers[entry]} · ${uses}`;
  pagers.parts.show(passagesOf(entries, entry));
  pagers.parents.show([...new Set(pointersTo(entries, entry).map((pointer) => targetOf(entries, pointer)))]);
  const starts = occurrences(numbersOf(entries, entry));
  byId("entry-count").textContent = `${grouped(starts.length)} in ${documentsHolding(starts)}, inside longer entries too`;
  pagers.uses.show(starts);
}

function markChosen() {
  for (const link of document.querySelectorAll("#entry-rows a, #passages a")) {
    link.classList.toggle("chosen", link.hash === `#entry-${state.entry}`);
  }
}

/** Turns to the passage that holds `offset` of a pointer's document, and puts the focus on the pointer. */
function revealPointer(pointer, offset = documents.offset[pointer]) {
  const target = targetOf(documents, pointer);
  byId("document-search").value = "";
  pagers.passages.show(passages, passages.findIndex((part) => part.target === target && offset < part.to));
  const bars = [...byId("passages").querySelectorAll(`[data-pointer="${pointer}"]`)];
  const found = bars.findLast((made) => Number(made.dataset.from) <= offset);
  found.focus({ focusVisible: true });
  found.scrollIntoView({ block: "center" });
}

function revealPosition(position) {
  const target = documentAt(position);
  const offset = position - documents.tokenStarts[target];
  revealPointer(pointersOver(documents, target, offset, offset + 1).at(-1).id, offset);
}

/** Follows #entry-N, #pointer-N, #token-N, or from 1 #document-N or #repeat-N. Says whether `hash` was one of those. */
function follow(hash) {
  const [, kind, digits] = /^#(entry|pointer|token|document|repeat)-(\d+)$/.exec(hash) ?? [];
  const number = Number(digits);
  if (kind === "entry" && number < nEntries) {
    chooseEntry(number);
    byId("entry").focus({ preventScroll: true });
    byId("entry").scrollIntoView({ block: "nearest" });
  } else if (kind === "pointer" && number < documents.source.length) revealPointer(number);
  else if (kind === "token" && number < documents.tokens.length) revealPosition(number);
  else if (kind === "repeat" && data.repeats[number - 1]) openRepeat(number - 1);
  else if (kind === "document" && sizeOf(documents, number - 1) > 0) revealPointer(documents.pointerStarts[number - 1]);
  else return false;
  return true;
}

function onClick(event) {
  const header = event.target.closest("th[data-sort]");
  if (header) {
    state.descending = header.dataset.sort === state.sort ? !state.descending : header.dataset.sort !== "text";
    state.sort = header.dataset.sort;
    return listEntries();
  }
  const link = event.target.closest("a");
  const hash = link?.getAttribute("href");
  const closes = link?.closest("tr.open") && hash.startsWith("#repeat-");
  if (event.ctrlKey || event.metaKey || !(closes || follow(hash))) return;
  event.preventDefault();
  if (closes) return closeRepeat();
  state.trail.push(link);
  if (hash !== location.hash) history.pushState(null, "", hash);
}

function onKey(event) {
  if (event.target.matches("input:not([type=checkbox])") || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "/") {
    event.preventDefault();
    byId("entry-search").focus();
  } else if (event.key === "Escape") {
    state.trail = state.trail.filter((link) => link.isConnected);
    state.trail.pop()?.focus();
  }
}

for (const id of ["entry-rows", "entry-sources", "entry-parents", "entry-uses"]) arrowKeys(byId(id));
byId("entry-search").oninput = byId("phrases-only").onchange = listEntries;
byId("document-search").oninput = listPassages;
document.addEventListener("page", markChosen);
document.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);
window.addEventListener("hashchange", () => follow(location.hash));
const graph = document.querySelector("#graph svg");
graph.style.minWidth = `${0.8 * graph.width.baseVal.value}px`; // a wide graph scrolls before its text gets too small
listRepeats();
listEntries();
listPassages();
const opening = pagers.entries.items.find((entry) => sourceSize(entry) > 1) ?? pagers.entries.items[0];
chooseEntry(data.repeats[0]?.parts[0].entry ?? opening);
follow(location.hash);
