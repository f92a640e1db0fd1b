// The page as a whole, drawn anew from the work whenever that changes.

import { divide, divideBar } from "./dividing.js";
import { button, byId, h, patch } from "./dom.js";
import { editor } from "./editor.js";
import { importDialog, takeFiles } from "./importing.js";
import { errorBox } from "./parts.js";
import { question } from "./question.js";
import { result, save } from "./result.js";
import { BLANK, change, clearEverything, follower, redo, redoLabel, resume, show, undo, undoLabel, view } from "./store.js";
import { watchEngine } from "./transport.js";
import { WORDS } from "./words.js";

// A fault is shown from the time that Divide meets it, and for as long as it is there.
const followQuestion = follower("review", (review) => {
  const isTheSame = view.fault?.at && review.fault?.at === view.fault.at;
  show({ review, fault: isTheSame ? review.fault : null, errors: { ...view.errors, things: null } });
}, 120);

function toolbar() {
  const travel = (words, action, label) =>
    button(words, action, { id: words.toLowerCase(), title: label, "aria-disabled": String(!label) });
  const { text, canUndo } = view.news ?? {};
  return h("div", { id: "toolbar", class: "own" },
    h("p", { class: "buttons" }, travel("Undo", undo, undoLabel()), travel("Redo", redo, redoLabel())),
    h("p", { id: "news", role: "status", class: canUndo && "done" }, text),
  );
}

function opening() {
  const example = ({ title, question: given }) =>
    button(title, () =>
      change(`Opened the example “${title}”`, { ...BLANK, question: given, isExample: true }), { class: "link" });
  const onchange = ({ target }) => {
    if (target.files.length) takeFiles([...target.files]);
    target.value = "";
  };
  const { text, fraction, failed } = view.engine ?? {};
  return h("div", { id: "opening", class: "own" },
    h("div", { id: "engine", role: "status", class: text && (failed ? "error" : "note") },
      text, text && !failed &&
        h("progress", { "aria-label": "Starting", max: 1, ...(fraction && { value: fraction }) })),
    h("p", { id: "storage", role: "status", class: view.storage && "note" }, view.storage),
    h("p", { class: "buttons" },
      button("Add or open files…", () => byId("file-input").click(), { id: "add-files", class: "primary" }),
      button("Save the question", () => save("fairposet"), { id: "save-question" }),
      button("New question", () => change("Started a new question", BLANK), { id: "new-question" }),
      h("span", { class: "hint" }, "Drop spreadsheets, lists or a saved question anywhere."),
    ),
    h("input", { id: "file-input", type: "file", multiple: true, hidden: true, onchange }),
    errorBox("files", view.errors.files),
    h("p", { id: "examples", class: "buttons" }, h("span", {}, "Examples:"), WORDS.examples.map(example)),
  );
}

function closing() {
  const clear = () =>
    confirm("Delete every question and round that this browser keeps? This cannot be undone.") && clearEverything();
  return h("p", { id: "closing", class: "own" },
    "This browser keeps your work on this computer, until you ",
      button("clear everything", clear, { id: "forget", class: "link" }), ".");
}

let isDrawing = false;

function draw() {
  // Moving a node can fire an event whose handler would draw in the middle of this.
  if (isDrawing) return setTimeout(draw);
  isDrawing = true;
  try {
    const focused = document.activeElement?.id;
    followQuestion([question()], (question().next > 1 || view.fault) && (() => ({ question: question() })));
    // A round must answer the question that is on the screen, so that waits while it is divided.
    const held = (part) => part && { ...part, props: { ...part.props, inert: Boolean(view.run) } };
    const tables = h("div", { id: "question" }, editor().map(held), divideBar());
    patch(byId("page"), [held(opening()), held(toolbar()), tables, held(result()), held(closing()), importDialog()]);
    byId("page").dataset.busy = !view.isResumed || view.pending > 0;
    if (focused && document.activeElement === document.body) byId(focused)?.focus({ preventScroll: true });
  } finally {
    isDrawing = false;
  }
}

addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || byId("import").open || view.run) return;
  const isInBox = event.target.matches("textarea, input");
  const action = { enter: divide, z: !isInBox && (event.shiftKey ? redo : undo) }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
});

const hasFiles = ({ dataTransfer }) => dataTransfer.types.includes("Files");
addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  if (!view.run) takeFiles([...event.dataTransfer.files]);
});

resume(draw);
watchEngine((engine) => show({ engine }));
