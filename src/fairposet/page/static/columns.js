// The list of a table's columns, in which a person says what each one means.

import { announceChange, button, byId, element, fromTemplate } from "./dom.js";

const CRITERIA = ["maximize", "minimize"];
const rows = byId("column-rows");
const pickers = [byId("quantity"), byId("values_column")];
const fixedOptions = pickers.map((picker) => [...picker.options]);
// Remembered by name, so that mending a header or a cell does not undo the choices.
let roles = new Map();
let grades = new Map();
let table = { columns: [], words: [] };
// A question that was put before is not changed by a suggestion.
let isPreset = false;

rows.addEventListener("input", ({ target }) => {
  roles.set(target.dataset.column, target.value);
  if (!CRITERIA.includes(target.value)) grades.delete(target.dataset.column);
  listGrades();
});

export const hasRoles = () => table.columns.some((column) => roles.get(column));

export function columnChoices() {
  return { roles: Object.fromEntries(roles), grades: Object.fromEntries(grades) };
}

export function presetColumns(question) {
  roles = new Map(Object.entries(question.roles ?? {}));
  grades = new Map(Object.entries(question.grades ?? {}));
  isPreset = roles.size > 0;
  const picked = pickers.map(({ name }) => question.fields?.[name]).filter(Boolean);
  const columns = [...new Set([...roles.keys(), ...grades.keys(), ...picked])];
  table = { columns: columns.filter((column) => roles.has(column) || column !== "none"), words: [] };
  draw();
}

/** Whether the choices that the form sends have changed. */
export function listColumns({ columns = [], words = [], name_column: suggested } = {}) {
  const before = sent();
  const isNamed = byId("name").value || columns.some((column) => roles.get(column) === "name");
  isPreset &&= columns.some((column) => roles.has(column));
  const takesName = suggested && !isNamed && !isPreset && !roles.has(suggested);
  if (takesName) roles.set(suggested, "name");
  if (!takesName && JSON.stringify({ columns, words }) === JSON.stringify(table)) return false;
  table = { columns, words };
  draw();
  return sent() !== before;
}

function sent() {
  const chosen = table.columns.filter((column) => roles.get(column) || grades.has(column));
  const meanings = chosen.sort().map((column) => [column, roles.get(column), grades.get(column)]);
  return JSON.stringify([meanings, pickers.map(({ value }) => value)]);
}

function draw() {
  const { columns } = table;
  rows.replaceChildren(...columns.map(columnRow));
  pickers.forEach((picker, index) => {
    const { value } = picker;
    picker.replaceChildren(...fixedOptions[index], ...columns.map((name) => new Option(name, name)));
    picker.value = value;
    if (picker.selectedIndex < 0) picker.selectedIndex = 0;
  });
  byId("columns-fold").hidden = byId("values-column").hidden = !columns.length;
  listGrades();
}

function columnRow(column) {
  const row = fromTemplate("column-row");
  const choice = row.querySelector("select");
  row.querySelector("span").textContent = column;
  row.querySelector("input").value = column;
  choice.dataset.column = column;
  choice.value = roles.get(column) ?? "";
  return row;
}

function listGrades() {
  table.columns.forEach((column, index) => {
    const words = table.words[index] ?? [];
    if (!words.length || !CRITERIA.includes(roles.get(column))) return;
    const ordered = grades.get(column) ?? [];
    const known = ordered.map((word) => word.toLowerCase());
    grades.set(column, [...ordered, ...words.filter((word) => !known.includes(word.toLowerCase()))]);
  });
  byId("grades").replaceChildren(...table.columns.filter((name) => grades.has(name)).map(gradeList));
}

function gradeList(column) {
  const list = element("ol");
  const hidden = (name, value) => element("input", { type: "hidden", name, value });

  function entry(word) {
    const arrow = (sign, step, direction) => {
      const control = button(sign, () => move(node, word, step));
      control.setAttribute("aria-label", `Move ${word} ${direction}`);
      return control;
    };
    const fields = [hidden("grade_column", column), hidden("grade_word", word)];
    const arrows = [arrow("↑", -1, "up"), arrow("↓", 1, "down")];
    const node = element("li", {}, element("span", {}, word), ...fields, ...arrows);
    return node;
  }

  function move(node, word, step) {
    const words = [...grades.get(column)];
    const from = words.indexOf(word);
    if (!(from + step in words)) return;
    [words[from], words[from + step]] = [words[from + step], word];
    grades.set(column, words);
    // The neighbour moves, so that the pressed arrow keeps the focus.
    if (step < 0) node.after(node.previousElementSibling);
    else node.before(node.nextElementSibling);
    announceChange(list);
  }

  list.append(...grades.get(column).map(entry));
  const order = roles.get(column) === "minimize" ? "best to worst" : "worst to best";
  return element("fieldset", {}, element("legend", {}, `${column}: put these from ${order}`), list);
}
