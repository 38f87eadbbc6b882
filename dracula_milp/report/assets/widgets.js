// Small pieces of interface. Text only ever enters the page through append(), which never parses it.
const byId = (id) => document.getElementById(id);
const grouped = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

function element(name, attributes = {}, ...children) {
  const made = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

/** Shows a list a page at a time. `quiet` hides the controls when one page holds everything. */
class Pager {
  constructor(list, controls, size, render, { noun, none, quiet = false }) {
    Object.assign(this, { list, controls, size, render, noun, none, quiet, items: [], page: 0 });
    this.status = element("span", { role: "status" });
    this.previous = element("button", {}, "Previous");
    this.next = element("button", {}, "Next");
    this.number = element("input", { type: "number", min: 1, "aria-label": `Page of ${noun}` });
    this.previous.onclick = () => this.turnTo(this.page - 1);
    this.next.onclick = () => this.turnTo(this.page + 1);
    this.number.onchange = () => this.turnTo(Math.floor(this.number.valueAsNumber || 1) - 1);
    controls.className = "pager";
    controls.append(this.status, this.previous, this.number, this.next);
  }

  show(items, index = 0) {
    this.items = items;
    this.turnTo(Math.floor(index / this.size));
  }

  turnTo(page) {
    const last = Math.max(0, Math.ceil(this.items.length / this.size) - 1);
    this.page = Math.max(0, Math.min(page, last));
    const first = this.page * this.size;
    const shown = this.items.slice(first, first + this.size);
    this.list.replaceChildren(...shown.map((item) => this.render(item)));
    const span = `${grouped(first + 1)}–${grouped(first + shown.length)}`;
    this.status.textContent = shown.length ? `${span} of ${grouped(this.items.length)} ${this.noun}` : this.none;
    Object.assign(this.number, { max: last + 1, value: this.page + 1 });
    // Not `disabled`: that would drop the keyboard's focus on the last page.
    this.previous.setAttribute("aria-disabled", this.page === 0);
    this.next.setAttribute("aria-disabled", this.page === last);
    for (const control of [this.previous, this.number, this.next]) control.hidden = last === 0;
    this.controls.hidden = this.quiet && last === 0 && shown.length > 0;
    this.list.dispatchEvent(new Event("page", { bubbles: true }));
  }
}

/** Makes the links in `group` one tab stop, within which the arrow keys, Home and End move. */
function arrowKeys(group, selector = "a") {
  const links = () => [...group.querySelectorAll(selector)];
  const settle = (current) => links().forEach((link) => { link.tabIndex = link === current ? 0 : -1; });
  group.addEventListener("focusin", (event) => event.target.matches(selector) && settle(event.target));
  group.addEventListener("page", (event) => event.target === group && settle(links()[0]));
  group.addEventListener("keydown", (event) => {
    const all = links();
    const at = all.indexOf(event.target);
    const moves = { ArrowLeft: at - 1, ArrowUp: at - 1, ArrowRight: at + 1, ArrowDown: at + 1, Home: 0, End: all.length - 1 };
    if (at < 0 || event.altKey || event.metaKey || !(event.key in moves)) return;
    event.preventDefault();
    all[moves[event.key]]?.focus();
  });
  settle(links()[0]);
  return group;
}
