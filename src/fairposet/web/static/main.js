import { byId } from "./dom.js";
import { clearError, clearErrors, showError } from "./errors.js";
import { offerExamples } from "./examples.js";
import { Preview } from "./preview.js";
import { markOutdated, showResult } from "./result.js";
import { solve } from "./solving.js";
import { Source } from "./source.js";

const form = byId("problem");
const solveButton = byId("solve");
const preferences = new Source("preferences");
const weights = new Source("weights");
const preview = new Preview(form, preferences);
let edits = 0;

async function divide() {
  solveButton.disabled = true;
  try {
    await preview.settle();
    clearErrors();
    const editsBefore = edits;
    const solved = await solve(weights.addTo(preferences.addTo(new FormData(form))));
    showResult(solved);
    markOutdated(edits !== editsBefore);
    solveButton.disabled = false;
  } catch (error) {
    // Enabled first, since the error may hand the focus back to it.
    solveButton.disabled = false;
    showError(error, { moveThere: true });
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  divide();
});

form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) solveButton.click();
});

form.addEventListener("input", ({ target }) => {
  edits += 1;
  markOutdated(true);
  clearError(target.closest("#rules, #columns")?.id ?? target.id);
  if (target.closest(".card").contains(preferences.area)) preview.soon();
});

offerExamples(form, preferences, weights);
