// Tokens with a bar under them for each pointer. Pointers that overlap get a lane each.
const BLOCK_LETTERS = 32;
const SIGNS = new Map([["↵", "sign"], ["\\r", "sign"], ["⇥", "tab"]]);

function strip(table, { target, from, to }) {
  const pointers = pointersOver(table, target, from, to);
  const laneEnds = [];
  for (const pointer of pointers) {
    const free = laneEnds.findIndex((end) => end <= pointer.start);
    pointer.lane = free < 0 ? laneEnds.length : free;
    laneEnds[pointer.lane] = pointer.end;
  }
  const tokens = tokensOf(table, target, from, to);
  const over = range(from, to).map((at) => pointers.filter(({ start, end }) => start <= at && at < end));
  const base = table.tokenStarts[target] + from;
  const lines = [];
  for (let first = 0, next = 1, letters = 0; first < tokens.length; next++) {
    // A line may wrap between blocks, so end one where no pointer goes on, or where it grows too wide.
    letters += tokens[next - 1].length + data.separator.length;
    const goesOn = next < tokens.length && over[next].some(({ start }) => start < from + next);
    if (goesOn && letters + tokens[next].length <= BLOCK_LETTERS && !startsLine(table, base + next)) continue;
    if (!first || startsLine(table, base + first)) lines.push({ offset: from + first, blocks: [] });
    lines.at(-1).blocks.push(block(table, from + first, tokens.slice(first, next), over.slice(first, next)));
    [first, letters] = [next, 0];
  }
  const isNumbered = table === documents && lines.length > 1 && lineOf(target, from) > 0;
  const rows = lines.map(({ offset, blocks }) => {
    const number = isNumbered ? { "data-line": lineOf(target, offset) } : {};
    return element("div", { class: "line", dir: "auto", ...number }, ...blocks);
  });
  return arrowKeys(element("div", { class: data.separator ? "strip words" : "strip" }, ...rows));
}

function block(table, from, tokens, over) {
  const to = from + tokens.length;
  const bars = new Map([...new Set(over.flat())].map((pointer) => [pointer, bar(table, pointer, from, to)]));
  const cells = tokens.map((token, i) => {
    const cell = element("span", over[i].length > 1 ? { class: "overlap" } : {}, token);
    if (!data.separator && SIGNS.has(token)) cell.classList.add(SIGNS.get(token));
    cell.style.gridColumn = i + 1;
    cell.onclick = () => getSelection().isCollapsed && bars.get(over[i][0]).click();
    return cell;
  });
  return element("div", { class: "block" }, ...cells, ...bars.values());
}

function bar(table, { id, source, start, end, lane }, from, to) {
  let made = element("i", { class: "character", title: "character pointer" });
  if (source < nEntries) {
    const label = entryLabel(source);
    const kind = table === entries ? "entry" : end - start > 1 ? "document" : "document single";
    made = element("a", { class: kind, href: `#entry-${source}`, title: label, "aria-label": `${label}, at ${start}` });
  }
  Object.assign(made.dataset, { pointer: id, from });
  made.classList.toggle("from-left", start < from);
  made.classList.toggle("to-right", end > to);
  made.style.gridArea = `${lane + 2} / ${Math.max(start, from) - from + 1} / auto / ${Math.min(end, to) - from + 1}`;
  return made;
}
