// Items that turned up after the preferences were written.

import { appendRow, byId, fromTemplate } from "./dom.js";

const PARTS = ["name", "like", "value"];
const rows = byId("add");
const adder = byId("add-item");
const box = (row, part) => row.querySelector(`[name=add_${part}]`);

function addRow(item = {}) {
  const row = fromTemplate("added-row");
  for (const part of PARTS) box(row, part).value = item[part] ?? "";
  return appendRow(rows, row, adder);
}

export function addedItems() {
  const item = (row) => Object.fromEntries(PARTS.map((part) => [part, box(row, part).value]));
  return [...rows.children].map(item);
}

export function presetAdded(items = []) {
  rows.replaceChildren();
  for (const item of items) addRow(item);
}

for (const control of [adder, byId("turned-up")]) {
  control.addEventListener("click", (event) => {
    event.preventDefault();
    const blank = [...rows.children].find((row) => !box(row, "name").value);
    box(blank ?? addRow(), "name").focus();
  });
}
