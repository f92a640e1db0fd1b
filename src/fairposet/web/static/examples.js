// Buttons that fill in the whole form.

import { button, byId } from "./dom.js";
import { form, sources } from "./question.js";
import { get } from "./server.js";
import { replaceWork } from "./session.js";

const { preferences } = sources;
let shown = null;

async function fillIn(example) {
  const typed = (lines = []) => ({ text: lines.join("\n") });
  const { lines, values, weights } = example;
  const boxes = { preferences: typed(lines), values: typed(values), weights: typed(weights) };
  // Going from one example to the next must not lose the way back to one's own work.
  const isExample = preferences.area.value === shown?.lines.join("\n") && !preferences.files.length;
  shown = null;
  const news = isExample ? null : "This is an example. Choose Divide, or change it first.";
  await replaceWork({ question: { ...example, sources: boxes } }, news);
  shown = example;
}

// An example's format would misread whatever takes its place.
preferences.area.addEventListener("input", () => {
  if (!shown?.fields.format || shown.lines.some((line) => preferences.area.value.includes(line))) return;
  form.elements.format.value = "";
  shown = null;
});

export async function offerExamples() {
  for (const example of await get("static/examples.json")) {
    byId("examples").append(button(example.title, () => fillIn(example)));
  }
}
