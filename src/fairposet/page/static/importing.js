// Files and typed text on their way into the question. Nothing changes until an import is applied.

import { arrows, bullets, button, byId, checkbox, focusOn, fold, h, hint, input, select, setting } from "./dom.js";
import { errorBox, note } from "./parts.js";
import { question, withoutLooseEnds } from "./question.js";
import { roundOf } from "./rounds.js";
import { ask, BLANK, boxes, change, follower, redraw, showIn, state, typeIn, view } from "./store.js";
import { WORDS } from "./words.js";

const MOST_DOUBTS_SHOWN = 40;
const MOST_NAMES_OFFERED = 500;
const MOST_SOURCES_UNFOLDED = 3;

// The open import: its `request`, the engine's `preview`, and the box that it came from.
let job = null;

const follow = follower("import", (preview) => Object.assign(job, { preview, isStale: false }), 60);

const payloadOf = ({ sources, answers, isFresh }) => {
  const { question: base, numbers } = isFresh ? BLANK : state();
  return { question: base, numbers, sources, answers };
};

function revise(changes) {
  job.request = { ...job.request, ...changes };
  job.isStale = true;
  redraw();
}

/** Resolves to whether the import was applied. */
function open(request, more = {}) {
  return new Promise((settle) => {
    job = { request, settle, isStale: true, ...more };
    redraw();
    byId("import").showModal();
  });
}

function close(isApplied) {
  const closed = job;
  job = null;
  byId("import").close();
  closed?.settle(isApplied);
  redraw();
}

function apply({ request, preview, box }) {
  const { question: merged, opened, earlier, summary } = preview;
  const base = request.isFresh || opened ? BLANK : {};
  const rounds = opened?.round && { rounds: [roundOf(merged, opened.round)], at: 0 };
  const heading = opened && { heading: opened.heading };
  change(summary, { ...base, question: withoutLooseEnds(merged), ...(earlier && { earlier }), ...heading, ...rounds });
  if (box) typeIn(box, "");
}

const base64Of = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. If it is a folder, give the files in it.`));
    reader.readAsDataURL(file);
  });

export async function takeFiles(files) {
  const { limits } = WORDS;
  try {
    if (files.length > limits.files) throw new Error(limits.too_many_files);
    if (files.reduce((sum, { size }) => sum + size, 0) > limits.bytes) throw new Error(limits.too_large);
    const sources = await Promise.all(files.map(async (file) => ({ name: file.name, base64: await base64Of(file) })));
    view.errors.files = null;
    if (job) revise({ sources: [...job.request.sources, ...sources] });
    else open({ sources, answers: {}, isFresh: state().isExample });
  } catch ({ message }) {
    showIn("errors", "files", { message });
  }
}

let taking = Promise.resolve();

/** Typed text that plainly only adds goes straight in. Resolves to whether the box is now empty. */
export function takeBox(box) {
  return (taking = taking.then(async () => {
    for (;;) {
      const [text, before] = [boxes()[box], state()];
      if (!text?.trim()) return true;
      const request = { sources: [{ text, box }], answers: {} };
      const preview = await ask("import", payloadOf(request));
      // The engine may have been starting, while the work went on.
      if (text !== boxes()[box] || before !== state()) continue;
      // A whole inventory is nobody's addition to an example.
      const isFresh = before.isExample && box === "things" && text.trim().includes("\n");
      if (!preview.is_plain || isFresh) return !job && open({ ...request, isFresh }, { box });
      apply({ request, preview, box });
      return true;
    }
  }));
}

export async function editOrder() {
  const { text, error } = await ask("comparisons", { question: question() });
  if (error) showIn("errors", "things", error);
  else open({ sources: [{ text, box: "order" }], answers: {} });
}

function sheetTable(id, sheet, setRole) {
  const allowed = WORDS.layouts[sheet.options.layout] ?? WORDS.roles.map(([role]) => role);
  const roles = WORDS.roles.filter(([role]) => !role || allowed.includes(role) || sheet.roles.includes(role));
  const heading = (letter, column) => {
    const props = { id: `${id}-role-${letter}`, class: sheet.roles[column] && "used",
      "aria-label": `Role of column ${letter} ${sheet.headings[column]}`.trim() };
    return h("th", { scope: "col" }, letter,
      select(roles, sheet.roles[column], (role) => setRole(column, role), props));
  };
  const row = ([line, cells]) =>
    h("tr", { class: line === sheet.header_row && "headings" },
      h("th", { scope: "row" }, String(line)),
      cells.map((text, column) => h("td", { class: !sheet.roles[column] && "unused" }, text)),
    );
  return h("div", { class: "sheet" },
    h("table", { "aria-label": "The first rows" }, h("thead", {},
      h("tr", {}, h("th", { scope: "col" }, "Row"), sheet.letters.map(heading))), h("tbody", {}, sheet.rows.map(row))),
  );
}

/** Words that rank things. Their order counts only once somebody has said that it is right. */
function scaleEditor(id, { column, words, is_sure: isSure }, source, update, setOption) {
  const shown = source.moved?.[column]?.filter((word) => words.includes(word)) ?? words;
  const moved = (order) =>
    update({ moved: { ...source.moved, [column]: order }, scales: { ...source.scales, [column]: null } });
  const confirm = () => update({ scales: { ...source.scales, [column]: shown } });
  const means = (word, option) => button(WORDS.reading[option].label, () =>
    setOption(option, word), { "aria-label": `${word}: ${WORDS.reading[option].label}` });
  const entry = (word, index) =>
    h("li", { key: word }, h("span", { class: "tier" }, word), arrows(`${id}-${word}`, word, shown, index, moved),
      !column && ["blank", "cannot"].map((option) => means(word, option)));
  return h("fieldset", {},
    h("legend", {}, `${column || "The answers"}: put these in order, best first`),
    h("ol", { class: "ordered" }, shown.map(entry)),
    button(isSure ? "✓ In order" : "This order is right", confirm,
      { id: `${id}-confirm`, class: !isSure && "primary" }),
  );
}

function sourceView(source, index) {
  const id = `source-${index}`;
  const { sources } = job.request;
  const read = (job.preview?.sources?.length === sources.length && job.preview.sources[index]) || {};
  const { sheet, error, notes = [] } = read;
  const update = (changes) => revise({ sources: sources.with(index, { ...source, ...changes }) });
  const options = source.options ?? {};
  // From the first role that is set by hand, the whole reading is stated and nothing is guessed.
  const setRole = (column, role) => {
    const roles =
      (source.roles ?? sheet.roles).map((other) => (other === role && !WORDS.shared_roles.includes(role) ? "" : other));
    const layout = options.layout || sheet.options.layout ||
      Object.keys(WORDS.layouts).find((name) => WORDS.layouts[name].includes(role));
    update({ options: { ...sheet.options, ...options, layout }, roles: roles.with(column, role) });
  };
  const setOption = (name, value, isTyped = false) => {
    if (name === "layout" && value && sheet) {
      // What was guessed for another layout may not suit this one.
      const roles = sheet.roles.map((role) => (WORDS.layouts[value].includes(role) ? role : ""));
      const { separator, header_row: row = sheet.header_row || sheet.rows[0][0] } = { ...sheet.options, ...options };
      return update({ options: { ...options, separator, header_row: row, header: "", best: "", rankers: "",
        layout: value }, roles });
    }
    if (["layout", "sheet", "format"].includes(name)) return update({ options: { sheet: options.sheet, [name]: value },
      roles: null });
    const isAdded = ["blank", "cannot"].includes(name) && !isTyped;
    return update({ options: { ...options,
      [name]: isAdded ? [options[name] ?? sheet?.options[name] ?? [], value].flat() : value } });
  };
  const option = (name, words = WORDS.reading[name]) => {
    const value = options[name] ?? sheet?.options[name];
    return setting(`${id}-${name}`, words, value === undefined ? value : [value].flat().join(", "), (text) =>
      setOption(name, text, true));
  };
  const ways = (offered = []) =>
    offered.filter((way) => way.option in WORDS.reading).map(({ option: name, value, label }) =>
      button(label, () => (value === null ? focusOn(`${id}-${name}`) : setOption(name, value))),
    );
  const reading = ({ options: chosen, sample }) =>
    button(`Read it as: ${sample}`, () => update({ options: chosen, roles: null }), { class: "reading" });
  const main = sheet ? ["layout", "header", ...((options.header ?? sheet.options.header) === "no" ? []
    : ["header_row"]), ...(sheet.options.layout === "grid" ? ["best", "rankers"] : [])] : [];
  const textProps = { tag: "textarea", id: `${id}-text`, rows: 5, wrap: "off", "aria-label": "The text" };
  const showLine = () => {
    const lines = source.text.split("\n");
    const start = lines.slice(0, error.line - 1).join("\n").length + Number(error.line > 1);
    focusOn(textProps.id);
    byId(textProps.id).setSelectionRange(start, start + (lines[error.line - 1] ?? "").length);
  };
  const content = [
    source.text !== undefined && input(source.text, (text) => update({ text }), textProps),
    !read.is_question && h("div", { class: "settings" },
      source.box !== "order" && setting(`${id}-holds`, WORDS.holds, source.holds, (holds) => update({ holds })),
      (read.wants_sender || source.sender) && setting(`${id}-sender`, { label: "Whose list is it?", choices: [] },
        source.sender, (sender) => update({ sender }), { list: "people-names" }),
      sheet?.sheets.length > 1 && option("sheet",
        { label: "Sheet", choices: [["", "Work it out"], ...sheet.sheets.map((name) => [name, name])] }),
      main.map((name) => option(name)),
    ),
    sheet && sheetTable(id, { ...sheet, roles: source.roles ?? sheet.roles }, setRole),
    sheet?.scales.map((scale, at) => scaleEditor(`${id}-scale-${at}`, scale, source, update, setOption)),
    bullets(read.sample ?? [], { class: "sample" }),
    notes.map((one) => note(one, ways)),
    errorBox(id, error, (offered) =>
      [error.readings?.map(reading), ways(offered), error.line && source.text && button("Show the line", showLine)]),
    !read.is_question && fold(`${id}-options`, "Reading options",
      h("div", { class: "settings" },
        Object.keys(WORDS.reading).filter((name) => ![...main, "sheet"].includes(name)).map((name) => option(name))),
    ),
    sources.length > 1 && button("Leave this one out", () => revise({ sources: sources.toSpliced(index, 1) })),
  ];
  const isOpen = sources.length <= MOST_SOURCES_UNFOLDED || Boolean(error);
  return h("details", { key: `${index} ${source.name}`, class: "source", open: isOpen },
    h("summary", {}, source.name ?? "What you typed"), content);
}

function doubtsView(doubts) {
  const answer = (pairs) => revise({ answers: { ...job.request.answers, ...Object.fromEntries(pairs) } });
  const row = ({ key, text, choices, among, answer: proposed }, index) => {
    const offered = new Set(choices.map(([value]) => value));
    const others = (job.preview.question[among] ?? []).slice(0, MOST_NAMES_OFFERED).map(({ name }) =>
      [`=${name}`, `The same as ${name}`]);
    const value = job.request.answers[key] ?? proposed;
    const every = [...(value ? [] : [["", "Choose…"]]), ...choices, ...others.filter(([one]) => !offered.has(one))];
    return setting(`doubt-${index}`, { label: text, choices: every }, value, (chosen) =>
      answer([[key, chosen]]), { class: !value && "awaited" });
  };
  const names = doubts.filter(({ among, answer: meant }) => among === "things" && !meant.startsWith("="));
  const all = (words, value) => button(words, () => answer(names.map(({ key }) => [key, value])));
  const first = doubts.length > MOST_DOUBTS_SHOWN ? doubts.toSorted((one, other) =>
    Boolean(one.answer) - Boolean(other.answer)) : doubts;
  return doubts.length > 0 && h("section", { id: "doubts" },
    h("h3", {}, "Please say what is meant"),
    h("div", { class: "settings" }, first.slice(0, MOST_DOUBTS_SHOWN).map(row)),
    doubts.length > MOST_DOUBTS_SHOWN &&
      hint(`There are ${doubts.length - MOST_DOUBTS_SHOWN} more. Those with no answer come first.`),
    names.length > 1 &&
      h("p", { class: "buttons" }, all("The unknown ones are all new things", "new"), all("Ignore them all", "ignore")),
  );
}

export function importDialog() {
  const { request, preview, isStale } = job ?? {};
  follow([request], job && (() => payloadOf(request)));
  const dialog = (...content) => h("dialog",
    { id: "import", class: "own", "aria-labelledby": "import-title", oncancel: () => close(false) }, content);
  if (!job) return dialog();
  const isReady = !isStale && preview.is_ready;
  const accept = () => {
    if (!isReady) return byId("import").querySelector(".awaited, fieldset .primary, .error button")?.focus();
    apply(job);
    return close(true);
  };
  const hasWork = question().things.length + question().people.length > 0;
  return dialog(
    h("h2", { id: "import-title", tabindex: "-1", autofocus: true }, "Check before it is added"),
    request.sources.map(sourceView),
    doubtsView(preview?.doubts ?? []),
    errorBox("import", preview?.error),
    h("section", { id: "import-changes", role: "status" },
      h("h3", {}, "What will change"),
      preview ? bullets(preview.changes ?? []) || hint("Nothing.") : hint("Reading…"),
    ),
    hasWork && !preview?.opened && checkbox("Start a new question with this, in place of what is on the page",
      request.isFresh, (isFresh) => revise({ isFresh }), "import-fresh"),
    h("p", { class: "buttons closing" },
      button(preview?.opened ? "Open the question" : "Add to the question", accept,
        { id: "import-apply", class: "primary", "aria-disabled": String(!isReady) }),
      button("Cancel", () => close(false), { id: "import-cancel" }),
    ),
  );
}
