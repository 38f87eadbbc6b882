// Where a token of the documents is, and quotations of the text around it. A position counts from the first token.
const isSequence = !data.separator && !data.vocabulary.includes(" "); // such as a genome, which may wrap anywhere
const CONTEXT_TOKENS = data.separator ? 8 : isSequence ? 10 : 60;
const LINE_TOKENS = data.separator ? 24 : isSequence ? 48 : 120; // of one line of a quotation
const QUOTED_LINES = 6;
const LIST_LETTERS = 80;

const documentAt = (position) => lowerBound(documents.tokenStarts, position + 1) - 1;
const documentsHolding = (positions) => counted(new Set(positions.map(documentAt)).size, "document");
const fileOf = (target) => data.places?.files[lowerBound(data.places.fileStarts, target + 1) - 1];
const searchedName = (target) => data.names?.[target] || fileOf(target);
const entryLink = (entry) => element("a", { href: `#entry-${entry}` }, element("bdi", {}, entryLabel(entry, LIST_LETTERS)));

/** From 1, or 0 if it is not known. */
function lineOf(target, offset) {
  const first = data.places?.firstLines[target];
  if (!first) return 0;
  const base = documents.tokenStarts[target];
  return first + lowerBound(data.places.breaks, base + offset + 1) - lowerBound(data.places.breaks, base);
}

function documentName(target, offset = 0) {
  const line = lineOf(target, offset);
  return data.names?.[target] || (line ? `${fileOf(target)}:${line}` : `document ${target + 1}`);
}

/** A link to `file:line`, or else to a name and an offset. */
function placeLink(position) {
  const target = documentAt(position);
  const offset = position - documents.tokenStarts[target];
  const hasLine = !data.names?.[target] && lineOf(target, offset) > 0;
  const name = documentName(target, offset) + (hasLine ? "" : ` at ${grouped(offset)}`);
  return element("a", { href: `#token-${position}`, title: `document ${target + 1}, at token ${grouped(offset)}` }, name);
}

/** The text between two positions. A word comes with the space or the line break before it, unless it is `first`. */
function written(from, to, first = from) {
  const before = (at) => (!data.separator || at === first ? "" : startsLine(documents, at) ? "\n" : " ");
  return range(from, to).map((at) => before(at) + asWritten[documents.tokens[at]]).join("").replace(/\\r(?=\n|$)/g, "");
}

/** How far a line reaches from `position`, in steps of 1 or -1, but not past `limit`. */
function lineEdge(position, step, limit) {
  while (position !== limit && !startsLine(documents, position)) position += step;
  return position;
}

/** A stretch without the blank ends of the lines before and after it, unless it has nothing else. */
function trimmed({ start, end }) {
  const isBlank = (position) => !asWritten[documents.tokens[position]].replace("\\r", "").trim();
  let [first, last] = [start, end];
  while (first < end && isBlank(first)) first++;
  if (first === end) return { start, end };
  while (isBlank(last - 1)) last--;
  return { start: lineEdge(first, -1, start), end: lineEdge(last, 1, end) };
}

/** A stretch of the text, or if it is long, its first lines and its end. */
function excerpt(start, end) {
  let head = start;
  for (let lines = 0; head < end && lines < QUOTED_LINES; lines++) {
    head = lineEdge(head + 1, 1, Math.min(end, head + LINE_TOKENS));
    if (!startsLine(documents, head)) break;
  }
  const tail = lineEdge(end - 1, -1, Math.max(start, end - CONTEXT_TOKENS));
  if (tail - head < CONTEXT_TOKENS / 2) return [written(start, end)];
  const between = (position) => (startsLine(documents, position) ? "\n" : " ");
  const gap = element("small", {}, `${between(head)}⋯ ${counted(tail - head, "more token")} ⋯${between(tail)}`);
  return [written(start, head).replace(/\n$/, ""), gap, written(tail, end)];
}

/** Stretches of one document in the rest of their lines. `marked` makes the element that holds a stretch. */
function quote(stretches, marked = (...parts) => element("mark", {}, ...parts)) {
  const ordered = stretches.map(trimmed).sort((a, b) => a.start - b.start);
  const [first, last] = [ordered[0].start, Math.max(...ordered.map(({ end }) => end))];
  const [low, high] = documents.tokenStarts.slice(documentAt(first), documentAt(first) + 2);
  const from = lineEdge(first, -1, Math.max(low, first - CONTEXT_TOKENS));
  const to = lineEdge(last, 1, Math.min(high, last + CONTEXT_TOKENS));
  const cut = (edge, limit) => (edge === limit || startsLine(documents, edge) ? "" : "…");
  const parts = [cut(from, low)];
  let done = from;
  for (const { start, end } of ordered) {
    if (end <= done) continue;
    const own = Math.max(start, done);
    const space = own === from || !data.separator ? "" : startsLine(documents, own) ? "\n" : " ";
    parts.push(written(done, own, from) + space, marked(...excerpt(own, end)));
    done = end;
  }
  parts.push(written(done, to, from).replace(/\n$/, "") + cut(to, high));
  return element("bdi", { class: isSequence ? "quote sequence" : "quote" }, ...parts);
}

const firstStart = (stretches) => Math.min(...stretches.map((stretch) => trimmed(stretch).start));
const placeRow = (stretches) => element("li", {}, placeLink(firstStart(stretches)), quote(stretches));
