// The compression. A source below nEntries is an entry, and source nEntries + k is the character of token k.
const data = JSON.parse(document.getElementById("data").textContent);
const { entries, documents } = data;
const nEntries = data.layers.length;
const nDocuments = documents.tokenStarts.length - 1;
const PASSAGE_TOKENS = 240;

const range = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
const sizeOf = (table, target) => table.tokenStarts[target + 1] - table.tokenStarts[target];
const sourceSize = (source) => (source < nEntries ? sizeOf(entries, source) : 1);
const longestEntry = nEntries ? sizeOf(entries, nEntries - 1) : 1;

/** Fills in a table's tokens from its pointers. An entry's sources come before it. */
function rebuild(table) {
  const { tokenStarts, pointerStarts, offset, source } = table;
  table.tokens = new Uint32Array(tokenStarts.at(-1));
  for (let target = 0; target < tokenStarts.length - 1; target++) {
    for (let id = pointerStarts[target]; id < pointerStarts[target + 1]; id++) {
      const [part, at] = [source[id], tokenStarts[target] + offset[id]];
      if (part >= nEntries) table.tokens[at] = part - nEntries;
      else table.tokens.set(entries.tokens.subarray(entries.tokenStarts[part], entries.tokenStarts[part + 1]), at);
    }
  }
}

rebuild(entries);
rebuild(documents);

// A token has three spellings: with escapes, for searches; with signs, for one line; and as it stood in the input.
const respelled = (changes) => data.vocabulary.map((token) => (data.separator ? token : changes.get(token) ?? token));
const withSigns = respelled(new Map([["\\n", "↵"], ["\\t", "⇥"], ["\\\\", "\\"]]));
const asWritten = respelled(new Map([["\\n", "\n"], ["\\t", "\t"], ["\\\\", "\\"]]));

function numbersOf(table, target, from = 0, to = Infinity) {
  const base = table.tokenStarts[target];
  return table.tokens.subarray(base + Math.max(0, from), base + Math.min(to, sizeOf(table, target)));
}

const tokensOf = (...span) => Array.from(numbersOf(...span), (number) => withSigns[number]);
const labelOf = (...span) => tokensOf(...span).join(data.separator);
const textOf = (...span) => Array.from(numbersOf(...span), (number) => data.vocabulary[number]).join(data.separator);
const entryTexts = [];
const entryText = (entry) => (entryTexts[entry] ??= textOf(entries, entry));

const spacesShown = (text) => text.replace(/^ +| +$/g, (spaces) => "␣".repeat(spaces.length)) || '""';

/** A long entry keeps its start and its end, since many start alike. */
function entryLabel(entry, width = 120) {
  const start = [...labelOf(entries, entry, 0, width + 1).slice(0, 2 * width + 2)];
  if (start.length <= width) return spacesShown(start.join(""));
  const tail = Math.floor(width / 3);
  const end = [...labelOf(entries, entry, sizeOf(entries, entry) - tail).slice(-2 * tail - 1)];
  return spacesShown(`${start.slice(0, width - tail - 1).join("")}…${end.slice(-tail).join("")}`);
}

/** The first index from `low` up to `high` whose value is at least `value`. */
function lowerBound(sorted, value, low = 0, high = sorted.length) {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

const targetOf = (table, pointer) => lowerBound(table.pointerStarts, pointer + 1) - 1;

/** The pointers of a target that cover any token from `from` up to `to`, by offset. */
function pointersOver(table, target, from, to) {
  const own = [table.pointerStarts[target], table.pointerStarts[target + 1]];
  return range(lowerBound(table.offset, from - longestEntry + 1, ...own), lowerBound(table.offset, to, ...own))
    .filter((id) => table.offset[id] + sourceSize(table.source[id]) > from)
    .map((id) => ({ id, source: table.source[id], start: table.offset[id], end: table.offset[id] + sourceSize(table.source[id]) }));
}

function pointersTo(table, entry) {
  const found = [];
  for (let id = table.source.indexOf(entry); id >= 0; id = table.source.indexOf(entry, id + 1)) found.push(id);
  return found;
}

function countUses(table) {
  const uses = new Uint32Array(nEntries);
  for (const source of table.source) if (source < nEntries) uses[source]++;
  return uses;
}

const usesInDocuments = countUses(documents);
const usesInEntries = countUses(entries);

/** Whether a line starts at this position of a table's tokens. Words have no token for a line break. */
function startsLine(table, position) {
  if (!data.separator) return asWritten[table.tokens[position - 1]] === "\n";
  return table === documents && data.places?.breaks[lowerBound(data.places.breaks, position)] === position;
}

/** A long target is shown a passage at a time. A passage ends with a line, unless that would make it short. */
function passagesOf(table, target) {
  const [base, size, found] = [table.tokenStarts[target], sizeOf(table, target), []];
  for (let from = 0; from < size; from = found.at(-1).to) {
    const most = Math.min(size, from + PASSAGE_TOKENS);
    let to = most;
    while (most < size && to > from + PASSAGE_TOKENS / 2 && !startsLine(table, base + to)) to--;
    found.push({ target, from, to: startsLine(table, base + to) ? to : most });
  }
  return found;
}

const passages = range(0, nDocuments).flatMap((target) => passagesOf(documents, target));

/** Every position of the documents at which these tokens start, by Knuth, Morris and Pratt. */
function occurrences(sought) {
  const border = new Uint32Array(sought.length + 1);
  const step = (matched, token) => {
    while (matched && sought[matched] !== token) matched = border[matched];
    return sought[matched] === token ? matched + 1 : 0;
  };
  for (let i = 1; i < sought.length; i++) border[i + 1] = step(border[i], sought[i]);
  const found = [];
  for (let target = 0, at = 0; target < nDocuments; target++) {
    for (let matched = 0; at < documents.tokenStarts[target + 1]; at++) {
      matched = step(matched, documents.tokens[at]);
      if (matched === sought.length) found.push(at + 1 - matched);
    }
  }
  return found;
}
