// Buttons that fill in the whole form.

import { button, byId } from "./dom.js";
import { sources } from "./question.js";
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
  const news = isExample ? null : "This is an example. Choose Divide, or change it first.";
  await replaceWork({ question: { ...example, sources: boxes } }, news);
  shown = example;
}

export async function offerExamples() {
  for (const example of await get("static/examples.json")) {
    byId("examples").append(button(example.title, () => fillIn(example)));
  }
}
