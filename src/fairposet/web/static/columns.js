// The list of a table's columns, in which a person says what each one means.

import { byId, fromTemplate } from "./dom.js";

const rows = byId("column-rows");
// Remembered by name, so that mending a header or a cell does not undo the choices.
let roles = new Map();
let listed = [];

rows.addEventListener("input", ({ target }) => roles.set(target.dataset.column, target.value));

export function presetRoles(preset = {}) {
  roles = new Map(Object.entries(preset));
  listColumns([]);
}

export const hasRoles = () => listed.some((column) => roles.get(column));

/** Whether the choices that the form sends have changed. */
export function listColumns(columns) {
  if (JSON.stringify(columns) === JSON.stringify(listed)) return false;
  const hadRoles = hasRoles();
  listed = columns;
  rows.replaceChildren(...columns.map(columnRow));
  byId("columns-fold").hidden = !columns.length;
  return hadRoles || hasRoles();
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
