// The Divide button: what it keeps of the last round, its progress, and Stop.

import { button, byId, focusOn, h, hint, select } from "./dom.js";
import { takeBox } from "./importing.js";
import { cardError } from "./parts.js";
import { namesOf, question, removeRows } from "./question.js";
import { givenToNobody, hasMoves, named, roundOf, withAgreement } from "./rounds.js";
import { ask, change, show, state, view } from "./store.js";
import { listed } from "./words.js";

const WAYS = [
  ["few", "Change as little as possible"],
  ["all", "Everyone keeps what they have"],
  ["fresh", "Start afresh, dropping what was agreed"],
];

/** The latest round, up to the one that is shown, that has a division. */
const lastDivided = () => state().rounds.slice(0, state().at + 1).findLast(({ division }) => division);

function principles({ judged, terms, rules }) {
  const settings = Object.entries(terms).filter(([name, value]) => value && name !== "time_limit");
  const limits = rules.filter(({ person, items }) => !person && !items.length).map(({ kind, count }) => [kind, count]);
  return String([judged, settings.sort(), limits]);
}

/** Other principles ask for a new division, unless people have agreed on this one. */
function wayToDivide() {
  const round = lastDivided();
  if (view.way || !round) return view.way ?? "few";
  if (round.is_agreed) return "all";
  const isAgreed = hasMoves(round) || question().rules.some(({ agreed }) => agreed);
  return isAgreed || principles(round.question) === principles(question()) ? "few" : "fresh";
}

/** The question to put, with the division to stay close to and the things that have gone since. */
export function nextQuestion() {
  const [round, way, { heading, earlier }] = [lastDivided(), wayToDivide(), state()];
  const now = round ? withAgreement(question(), round, way) : question();
  const present = new Set(namesOf(now.things).values());
  const gone = (round?.question.things ?? []).filter(({ id, name }) =>
    !namesOf(now.things).has(id) && !present.has(name));
  const kept = way === "fresh" ? null : (earlier ?? (round ? named(round, now) : null));
  return { question: now, heading, earlier: kept, gone: gone.map(({ name }) => name) };
}

export function pointAt(error) {
  show({ fault: { card: "divide", ...error } });
  byId(`${view.fault.card}-error`).scrollIntoView({ block: "nearest" });
  focusOn(byId(error.at) ? error.at : "divide");
}

export async function takeBoxes() {
  for (const box of ["things", "people", "replies"]) if (!(await takeBox(box))) return false;
  return true;
}

export async function divide({ isSure = false } = {}) {
  if (view.run) return;
  const stopper = new AbortController();
  show({ run: { stopper, text: "Reading the question…" }, unowned: null });
  try {
    if (!(await takeBoxes()) || stopper.signal.aborted) return;
    const unowned = lastDivided() && !isSure ? givenToNobody(lastDivided(), question()) : [];
    if (unowned.length) {
      show({ unowned, run: null });
      return focusOn("unowned-remove");
    }
    const asked = nextQuestion();
    focusOn("progress");
    const onProgress = (progress) => show({ run: { stopper, ...progress } });
    const { error, ...answer } = await ask("divide", asked, { onProgress, signal: stopper.signal });
    Object.assign(view, { run: null, fault: null });
    if (error) return pointAt(error);
    const rounds = [...state().rounds, roundOf(asked.question, answer)];
    Object.assign(view, { way: null, comparedWith: null });
    change(`Divided, as round ${rounds.length}`,
      { question: asked.question, rounds, at: rounds.length - 1, earlier: null, isExample: state().isExample });
    byId("result").focus({ preventScroll: true });
    view.isArriving = true;
  } finally {
    show({ run: null });
  }
}

function unownedQuestion(things) {
  const names = listed(things.map(({ name }) => name));
  const remove = () => {
    removeRows("things", things.map(({ id }) => id), `Removed ${names}`);
    divide();
  };
  return h("div", { class: "note", role: "group", "aria-labelledby": "unowned" },
    h("p", { id: "unowned" }, `You gave ${names} to nobody. What is to happen?`),
    h("p", { class: "buttons" },
      button("It is sold or gone: remove it", remove, { id: "unowned-remove" }),
      button("Hand it out again", () => divide({ isSure: true })),
      button("Cancel", () => (show({ unowned: null }), focusOn("divide"))),
    ),
  );
}

function progressView({ stopper, text, seconds, limit }) {
  // The button appears where Divide was, in time for the second half of a double click.
  const stop = ({ detail }) => detail < 2 && (stopper.abort(), show({}));
  return h("div", { id: "progress", tabindex: "-1" },
    h("p", { id: "best", role: "status" }, stopper.signal.aborted ? "Stopping…" : text),
    h("progress", { "aria-label": "Searching" }),
    seconds >= 1 && hint(`${Math.floor(seconds)} s of at most ${limit} s`),
    button("Stop and show the best so far", stop, { id: "stop" }),
  );
}

export function divideBar() {
  const ways = (lastDivided() || state().earlier) &&
    select(WAYS, wayToDivide(), (way) => show({ way }), { id: "term-keep", "aria-label": "When dividing again" });
  return h("div", { id: "dividing", class: "own" },
    cardError("divide"),
    view.unowned && unownedQuestion(view.unowned),
    view.run ? progressView(view.run)
      : h("p", { class: "buttons" }, ways, button("Divide", () => divide(), { id: "divide", class: "primary" })),
  );
}
