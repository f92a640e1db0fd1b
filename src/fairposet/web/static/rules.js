// The rows of “Ann must get the piano”.

import { announceChange, byId, fromTemplate } from "./dom.js";

const rows = byId("rule-rows");
const adder = byId("add-rule");

export function addRule({ agent = "", kind = "give", item = "" } = {}) {
  const row = fromTemplate("rule-row");
  row.querySelector("[name=rule_agent]").value = agent;
  row.querySelector("[name=rule_kind]").value = kind;
  row.querySelector("[name=rule_item]").value = item;
  row.querySelector("button").addEventListener("click", () => {
    row.remove();
    adder.focus();
    announceChange(rows);
  });
  rows.append(row);
  return row;
}

export const removeRules = () => rows.replaceChildren();

adder.addEventListener("click", () => addRule().querySelector("input").focus());
