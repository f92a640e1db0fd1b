// The work and its history. A state is never changed, so an earlier one can always be shown again.
//
// A state holds the `question` (see draft.py), the letter's `heading`, the ballot's `numbers`, the
// `rounds` with the one that is shown `at`, and an `earlier` division that was imported.

import { forget, recall, remember } from "./memory.js";
import { call } from "./transport.js";
import { WORDS } from "./words.js";

const MOST_STEPS = 200;
// Each step of a large question takes much room, and a while to write.
const LARGE = { things: 2000, steps: 10, milliseconds: 500 };

export const BLANK = { question: WORDS.blank, heading: {}, numbers: {}, rounds: [], at: -1, earlier: null };

// `boxes` is typed text that is not part of the question yet.
const NO_WORK = { steps: [{ state: BLANK }], at: 0, boxes: {} };
let work = NO_WORK;
let typingIn = null;
let timer = null;
let onChange = () => {};

/** What is on the screen but is no part of the work: searches, open rows, answers and messages. */
export const view = { searches: {}, lengths: {}, errors: {}, pending: 0 };

export const state = () => work.steps[work.at].state;
export const boxes = () => work.boxes;
export const redraw = () => onChange();

export function show(changes) {
  Object.assign(view, changes);
  redraw();
}

/** Sets one entry of the view's `searches`, `lengths` or `errors`. */
export const showIn = (part, name, value) => show({ [part]: { ...view[part], [name]: value } });

/** One step, which `label` describes. Typing on in the same `field` joins the step before. */
export function change(label, changes, field = null) {
  const step = { label, state: { ...state(), isExample: false, ...changes } };
  const kept = work.steps.slice(0, field && field === typingIn ? work.at : work.at + 1);
  const steps = [...kept, step].slice(-(isLarge() ? LARGE.steps : MOST_STEPS));
  typingIn = field;
  view.news = field ? null : { text: `${label}.`, canUndo: true };
  keep({ steps, at: steps.length - 1 });
}

export const undoLabel = () => work.at > 0 && work.steps[work.at].label;
export const redoLabel = () => work.steps[work.at + 1]?.label;
export const undo = () => undoLabel() && travel(-1, `Undone: ${undoLabel()}.`);
export const redo = () => redoLabel() && travel(1, `Redone: ${redoLabel()}.`);

function travel(steps, text) {
  typingIn = null;
  view.news = { text };
  keep({ at: work.at + steps });
}

export function typeIn(box, text) {
  delete view.errors[box];
  keep({ boxes: { ...work.boxes, [box]: text } });
}

const isLarge = () => work.steps.some((step) => step.state.question.things.length > LARGE.things);

function keep(changes) {
  work = { ...work, ...changes };
  clearTimeout(timer);
  if (isLarge()) timer = setTimeout(write, LARGE.milliseconds);
  else write();
  redraw();
}

async function write() {
  timer = null;
  try {
    await remember(work);
  } catch {
    show({ storage: "This browser has no room to keep your work. Save the question before you leave." });
  }
}

export async function clearEverything() {
  clearTimeout(timer);
  work = NO_WORK;
  await forget().catch(() => {});
  show({ errors: {}, news: { text: "Cleared. This browser keeps nothing of your work." } });
}

/** What was done before the kept work arrives is added to it, so that neither is lost. */
export async function resume(listener) {
  onChange = listener;
  addEventListener("pagehide", () => timer && write());
  redraw();
  try {
    const kept = await recall();
    if (kept && work.steps.length > 1) {
      work = { ...work, steps: [...kept.steps.slice(0, kept.at + 1), ...work.steps.slice(1)], at: kept.at + work.at };
    } else if (kept) work = { ...kept, boxes: { ...kept.boxes, ...work.boxes } };
  } catch {
    view.storage = "This browser cannot keep your work, so a reload loses it. Save the question before you leave.";
  }
  show({ isResumed: true });
}

/** The engine's answer. A failure to reach it is an answer with an `error`, as a refusal is. */
export async function ask(name, payload, options) {
  view.pending += 1;
  redraw();
  try {
    return await call(name, payload, options);
  } catch (failure) {
    return { error: { message: failure.message } };
  } finally {
    view.pending -= 1;
    // By then the caller has shown the answer.
    setTimeout(redraw);
  }
}

/**
 * A function that keeps an answer up to date: whenever one of its `inputs` is another, it asks
 * again after a pause, and hands the answer to `use` unless it is stale by then.
 */
export function follower(name, use, milliseconds = 0) {
  let last = [];
  let latest = null;
  return (inputs, payload) => {
    if (inputs.length === last.length && inputs.every((one, index) => one === last[index])) return;
    latest?.abort();
    last = inputs;
    if (!payload) return;
    const { signal } = (latest = new AbortController());
    view.pending += 1;
    setTimeout(async () => {
      const answer = signal.aborted || (await ask(name, payload(), { signal }));
      view.pending -= 1;
      if (!signal.aborted) use(answer);
      redraw();
    }, milliseconds);
  };
}
