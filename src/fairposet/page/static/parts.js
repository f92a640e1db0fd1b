// What several cards have: messages, and long lists of which a part is shown.

import { button, focusOn, h, hint, input } from "./dom.js";
import { edit, question, withRules } from "./question.js";
import { showIn, view } from "./store.js";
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

export function finder(name, noun) {
  const props = { id: `${name}-search`, type: "search", placeholder: `Find ${noun}`, "aria-label": `Find ${noun}` };
  return input(view.searches[name], (typed) => showIn("searches", name, typed), props);
}

/**
 * What `draw` makes of a part of the rows, with the card's error and the ways to the others. A row
 * that is being edited, or is at fault, stays although it no longer fits the search.
 */
export function part(name, all, noun, draw, atFirst = SHOWN_AT_FIRST) {
  const [text, length] = [view.searches[name], view.lengths[name] ?? atFirst];
  const found = search(all, text);
  const shown = new Set(found.slice(0, length));
  const held = [document.activeElement?.id, view.fault?.at, view.wanted];
  const isHeld = ({ id }) => held.some((at) => at?.startsWith(`${name}-${id}-`));
  const more = () => showIn("lengths", name, length + SHOWN_NEXT);
  return [
    (text || all.length > atFirst) && finder(name, noun),
    draw(all.filter((row) => shown.has(row) || isHeld(row))),
    cardError(name),
    found.length > length && hint(`Showing ${length} of ${found.length.toLocaleString("en")}. `,
      button("Show more", more, { id: `${name}-more`, class: "link" })),
    text && !found.length && hint("Nothing fits the search."),
  ];
}
