// Buttons that fill in the whole form, or empty it.

import { presetRoles } from "./columns.js";
import { byId, element, unfold } from "./dom.js";
import { clearErrors } from "./errors.js";
import { showPeople } from "./people.js";
import { addRule, removeRules } from "./rules.js";
import { get } from "./server.js";

const EMPTY = { title: "Empty the form", fields: {}, lines: [] };

export async function offerExamples(form, preferences, weights) {
  let shown = EMPTY;

  function fillIn(example) {
    const typed = preferences.area.value;
    const isOwnWork = typed.trim() && typed !== shown.lines.join("\n");
    if (isOwnWork && !confirm("This replaces what you typed. Go on?")) return;
    shown = EMPTY;
    form.reset();
    clearErrors();
    removeRules();
    for (const fold of form.querySelectorAll("details")) fold.open = false;
    for (const [field, value] of Object.entries(example.fields)) {
      form.elements[field].value = value;
      if (byId(field)) unfold(byId(field));
    }
    for (const rule of example.rules ?? []) unfold(addRule(rule));
    if (example.weights) unfold(weights.area);
    weights.type(example.weights?.join("\n") ?? "");
    preferences.type(example.lines.join("\n"));
    presetRoles(example.roles);
    showPeople();
    shown = example;
  }

  // An example's format would misread whatever takes its place.
  preferences.area.addEventListener("input", () => {
    if (!shown.fields.format) return;
    const remains = shown.lines.some((line) => preferences.area.value.includes(line));
    if (remains && !preferences.hasFile) return;
    form.elements.format.value = "";
    shown = { ...shown, fields: {} };
  });

  for (const example of [...(await get("static/examples.json")), EMPTY]) {
    const className = example === EMPTY ? "small quiet" : "small";
    const onclick = () => fillIn(example);
    byId("examples").append(
      element("button", { type: "button", className, onclick }, example.title),
    );
  }
}
