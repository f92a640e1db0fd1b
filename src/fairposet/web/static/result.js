// A finished solve: its report, its downloads, and the score of a proposal beside it.

import { byId, element } from "./dom.js";
import { clearError, showError } from "./errors.js";
import { post, request } from "./server.js";
import { Source } from "./source.js";

const proposal = new Source("proposal");
const links = [...document.querySelectorAll("#downloads a")];
let address = null;

function reveal(section) {
  section.focus({ preventScroll: true });
  section.scrollIntoView();
}

export function showResult(solved) {
  address = solved.address;
  // The server has escaped every name, and the page's policy runs no inline script.
  byId("report").innerHTML = solved.report;
  byId("comparison").replaceChildren();
  for (const link of links) link.href = `${address}/division.${link.dataset.kind}`;
  byId("result").hidden = false;
  reveal(byId("result"));
}

export function markOutdated(isOutdated) {
  byId("outdated").hidden = !isOutdated;
}

/** Run the work with the control marked busy, and show a refusal at the field. */
async function attempt(control, field, work) {
  if (control.hasAttribute("aria-busy")) return;
  control.setAttribute("aria-busy", "true");
  clearError(field);
  try {
    await work();
  } catch (error) {
    showError(error, { fallback: field, moveThere: true });
  } finally {
    control.removeAttribute("aria-busy");
  }
}

// Fetched first, since a plain link would save a refusal under the file's name.
async function download(link) {
  const href = URL.createObjectURL(await (await request(link.href)).blob());
  element("a", { href, download: `division.${link.dataset.kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

for (const link of links) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    attempt(link, "downloads", () => download(link));
  });
}

byId("comparing").addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(byId("compare"), "proposal", async () => {
    byId("comparison").replaceChildren();
    const { comparison } = await post(`${address}/comparison`, proposal.addTo(new FormData()));
    byId("comparison").innerHTML = comparison;
    reveal(byId("comparison"));
  });
});

byId("start-from-result").addEventListener("click", ({ target }) => {
  if (!proposal.isEmpty && !confirm("Replace the proposal with the result?")) return;
  attempt(target, "proposal", async () => {
    proposal.type(await (await request(`${address}/division.csv`)).text());
    proposal.area.focus();
  });
});
