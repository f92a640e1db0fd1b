// The score of someone's proposal beside the result.

import { setOwners } from "./board.js";
import { byId, reveal } from "./dom.js";
import { attempt, noteNodes } from "./errors.js";
import { withResult } from "./result.js";
import { post, request } from "./server.js";
import { Source } from "./source.js";

export const proposal = new Source("proposal");
let proposed = null;

function show({ comparison = "", notices, owners = null } = {}) {
  byId("comparison").innerHTML = comparison;
  byId("proposal-notes").replaceChildren(...noteNodes(notices));
  byId("adopt").hidden = !owners;
  proposed = owners;
}

byId("result").addEventListener("replaced", () => show());
byId("board").addEventListener("moved", () => show());

byId("comparing").addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(byId("compare"), "proposal", async () => {
    show();
    const data = proposal.addTo(new FormData());
    show(await withResult((address) => post(`${address}/comparison`, data)));
    reveal(byId("comparison"));
  });
});

byId("start-from-result").addEventListener("click", ({ target }) => {
  if (!proposal.isEmpty && !confirm("Replace the proposal with the result?")) return;
  attempt(target, "proposal", async () => {
    const response = await withResult((address) => request(`${address}/division.csv`));
    proposal.fill({ text: await response.text() });
    proposal.area.focus();
  });
});

byId("adopt").addEventListener("click", () => {
  setOwners(proposed, "The proposal is now the division.");
  byId("adjusting").open = true;
  reveal(byId("result"));
});
