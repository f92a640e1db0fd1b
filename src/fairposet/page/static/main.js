import { filesPlaced } from "./collecting.js";
import { announceChange, byId } from "./dom.js";
import { clearError, clearErrors, showError } from "./errors.js";
import { offerExamples } from "./examples.js";
import { requireSurePeople } from "./people.js";
import { abandonPreview, previewSoon, settlePreview } from "./preview.js";
import { form, formData } from "./question.js";
import { markOutdated, savedQuestion, showResult } from "./result.js";
import { divisionToKeep, keepWork, resumeWork } from "./session.js";
import { solve } from "./solving.js";

const solveButton = byId("solve");
let edits = 0;

async function divide() {
  let editsBefore;

  async function prepare() {
    await filesPlaced();
    await Promise.all([settlePreview(), requireSurePeople()]);
    const kept = await divisionToKeep();
    clearErrors();
    editsBefore = edits;
    const data = formData();
    if (kept) data.set("kept", kept);
    return data;
  }

  solveButton.disabled = true;
  try {
    const solved = await solve(prepare);
    const saved = await savedQuestion(solved);
    markOutdated(edits !== editsBefore);
    showResult(solved, { saved });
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
  if (target.matches("#stay, #pasted")) return;
  edits += 1;
  markOutdated(true);
  clearError(target.closest("#rules, #columns, #add")?.id ?? target.id);
  if (target.closest("#items-card, #worth, #weights, #own")) previewSoon();
  // An earlier division from a file takes the place of the one on the page.
  if (target.matches("#keep")) byId("stay").checked = false;
  keepWork();
});

byId("stop").addEventListener("stopped", abandonPreview);

byId("use-own").addEventListener("click", () => {
  byId("own").checked = true;
  byId("stay").checked = false;
  announceChange(byId("own"));
  solveButton.click();
});

offerExamples();
resumeWork();
