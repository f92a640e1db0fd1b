// The whole form as one plain object: the shape of an example, of a reopened question, and of what
// the browser keeps.

import { addedItems, presetAdded } from "./added.js";
import { columnChoices, presetColumns } from "./columns.js";
import { announceChange, byId, unfold } from "./dom.js";
import { clearErrors } from "./errors.js";
import { presetRules, rules } from "./rules.js";
import { Source } from "./source.js";

export const form = byId("problem");
export const sources = {
  preferences: new Source("preferences", document.documentElement),
  values: new Source("values"),
  weights: new Source("weights"),
  keep: new Source("keep"),
};

const isInARow = (control) => control.closest("#rules, #columns, #add");
const isTicked = (control) => control.matches("[type=checkbox], [type=radio]");
const plainControls = () => [...form.querySelectorAll("[name]")].filter((one) => !isInARow(one));

export function formData() {
  const data = new FormData(form);
  for (const source of Object.values(sources)) source.addTo(data);
  return data;
}

export function currentQuestion() {
  const filled = plainControls().filter((control) => !isTicked(control) || control.checked);
  return {
    fields: Object.fromEntries(filled.map(({ name, value }) => [name, value])),
    ...columnChoices(),
    rules: rules(),
    added: addedItems(),
    sources: Object.fromEntries(Object.entries(sources).map(([name, box]) => [name, box.state])),
  };
}

/** Whatever differs from an empty form is unfolded, so that nothing acts unseen. */
export function fillQuestion(question = {}) {
  const { fields = {} } = question;
  form.reset();
  clearErrors();
  for (const fold of form.querySelectorAll("details")) fold.open = false;
  presetColumns(question);
  for (const control of plainControls().filter(({ name }) => name in fields)) {
    const before = isTicked(control) ? control.checked : control.value;
    if (isTicked(control)) control.checked = control.value === fields[control.name];
    else control.value = fields[control.name];
    if (before !== (isTicked(control) ? control.checked : control.value)) unfold(control);
  }
  presetRules(question.rules);
  presetAdded(question.added);
  for (const [name, source] of Object.entries(sources)) {
    source.fill(question.sources?.[name]);
    if (!source.isEmpty) unfold(source.area);
  }
  announceChange(byId("agents"));
}
