// The rows of “Ann must get the piano”. Each kind of rule says which parts it has.

import { appendRow, byId, element, fromTemplate } from "./dom.js";

const rows = byId("rule-rows");
const adder = byId("add-rule");
const box = (row, name) => row.querySelector(`[name=rule_${name}]`);
const itemBoxes = (row) => [...row.querySelectorAll(".items input")];

function addItemBox(row, value = "") {
  const input = element("input", { value: value.replace(/\s*[\r\n]\s*/g, " "), placeholder: "Item" });
  input.setAttribute("list", "item-names");
  input.setAttribute("aria-label", "Item");
  row.querySelector(".items").append(input);
}

function arrange(row) {
  const parts = box(row, "kind").selectedOptions[0].dataset.parts.split(" ");
  const has = (...wanted) => wanted.some((part) => parts.includes(part));
  box(row, "agent").hidden = !has("person", "anyone");
  box(row, "agent").placeholder = has("anyone") ? "Everyone" : "Person";
  box(row, "count").hidden = !has("count");
  // A list of items always ends in an empty box, for one more.
  const wantsMore = () => itemBoxes(row).length < 2 || itemBoxes(row).at(-1).value;
  while (has("items") && wantsMore()) addItemBox(row);
  const used = itemBoxes(row).slice(0, has("items") ? Infinity : Number(has("item")));
  for (const input of itemBoxes(row)) input.hidden = !used.includes(input);
  row.querySelector(".items").hidden = !used.length;
  box(row, "item").value = used.map((input) => input.value).filter(Boolean).join("\n");
}

function addRule({ agent = "", kind, items = [], count = "" } = {}) {
  const row = fromTemplate("rule-row");
  box(row, "agent").value = agent;
  box(row, "count").value = count;
  if (kind) box(row, "kind").value = kind;
  for (const item of items.length ? items : [""]) addItemBox(row, item);
  arrange(row);
  row.addEventListener("input", () => arrange(row));
  return appendRow(rows, row, adder);
}

export function rules() {
  return [...rows.children].map((row) => ({
    kind: box(row, "kind").value,
    agent: box(row, "agent").value,
    items: itemBoxes(row).map((input) => input.value).filter(Boolean),
    count: box(row, "count").value,
  }));
}

export function presetRules(preset = []) {
  rows.replaceChildren();
  for (const rule of preset) addRule(rule);
  if (preset.length) rows.closest("details").open = true;
}

adder.addEventListener("click", () => addRule().querySelector("input").focus());
