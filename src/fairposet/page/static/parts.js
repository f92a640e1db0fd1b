// What several cards have: messages, and long lists of which a part is shown.

import { button, focusOn, h, hint, input } from "./dom.js";
import { edit, question, withRules } from "./question.js";
import { redraw, view } from "./store.js";
import { search, WORDS } from "./words.js";

const SHOWN_AT_FIRST = 12;
const SHOWN_NEXT = 100;

/** A button for each way out that is a limit for everyone, or one of the question's terms. */
function termButtons(ways = []) {
  const terms = new Map(WORDS.terms.flatMap(([, group]) => group));
  return ways.map(({ option, value, label }) => {
    const isLimit = value && WORDS.rules.some(({ key, parts }) => key === option && parts.includes("anyone"));
    const limit = () => edit(label, withRules(question(), [{ kind: option, count: value }]));
    const set = () => edit(label, { terms: { ...question().terms, [option]: value } });
    if (isLimit) return !question().rules.some(({ kind }) => kind === option) && button(label, limit);
    return terms.has(option) && button(label, value ? set : () => focusOn(`term-${option}`));
  });
}

export const note = ({ message, ways }, buttons = termButtons) =>
  h("p", { class: "note" }, message, " ", buttons(ways));

export function errorBox(id, error, buttons = termButtons) {
  const content = error && [h("p", {}, error.message), buttons(error.ways ?? [])];
  return h("div", { id: `${id}-error`, class: "error", role: "alert" }, content);
}

/** What stops the question from being divided, if it is in this card, or else the card's own error. */
export const cardError = (card) => errorBox(card, view.fault?.card === card ? view.fault : view.errors[card]);

/** The properties of a control, which mark it if the fault lies there. */
export function control(id, label) {
  const isAtFault = view.fault?.at === id;
  const described = isAtFault && { "aria-invalid": "true", "aria-describedby": `${view.fault.card}-error` };
  return { id, "aria-label": label, ...described };
}

/**
 * The `rows` to show, a `finder` for above them and a `rest` for below. A row that is being edited,
 * or is at fault, stays although it no longer fits the search.
 */
export function part(name, all, noun) {
  const text = view.searches[name] ?? "";
  const length = view.lengths[name] ?? SHOWN_AT_FIRST;
  const found = search(all, text);
  const shown = new Set(found.slice(0, length));
  const held = [document.activeElement?.id, view.fault?.at, view.wanted];
  const isHeld = ({ id }) => held.some((at) => at?.startsWith(`${name}-${id}-`));
  const rows = all.filter((row) => shown.has(row) || isHeld(row));
  const update = (part, value) => {
    view[part][name] = value;
    redraw();
  };
  const props = { id: `${name}-search`, type: "search", placeholder: `Find ${noun}`, "aria-label": `Find ${noun}` };
  const more = button("Show more", () => update("lengths", length + SHOWN_NEXT), { id: `${name}-more`, class: "link" });
  return {
    rows,
    finder: (text || all.length > SHOWN_AT_FIRST) && input(text, (typed) => update("searches", typed), props),
    rest: found.length > length
      ? hint(`Showing ${length} of ${found.length.toLocaleString("en")}. `, more)
      : text && !found.length && hint("Nothing fits the search."),
  };
}

export function table(label, headings, rows) {
  const head = headings.filter(Boolean).map(([words, kind]) =>
    h("th", { scope: "col", class: kind }, kind === "remove" ? h("span", { class: "unseen" }, words) : words),
  );
  return rows.length > 0 &&
    h("table", { "aria-label": label }, h("thead", {}, h("tr", {}, head)), h("tbody", {}, rows));
}
