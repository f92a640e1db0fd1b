// A notebook runs this once for every result, so a click must do the same however often it fires.
document.addEventListener("click", (event) => {
  const button = event.target.closest?.(".fairposet-report [data-choose]");
  if (!button) return;
  const diagram = button.closest(".fp-diagram");
  const agent = button.dataset.choose;
  const all = (selector) => [...diagram.querySelectorAll(selector)];

  for (const other of all("[data-choose]")) {
    other.setAttribute("aria-pressed", other === button);
  }
  for (const shape of all("[data-covered-by]")) {
    const covered = !agent || shape.dataset.coveredBy.split(" ").includes(agent);
    shape.classList.toggle("fp-missed", !covered);
  }
  for (const panel of all("[data-panel-of]")) {
    panel.hidden = Boolean(agent) && panel.dataset.panelOf !== agent;
  }
  const shown = all("figure:not([hidden]) .fp-item");
  const missed = shown.filter((item) => item.classList.contains("fp-missed"));
  diagram.querySelector(".fp-lit").textContent = agent
    ? `Faded items are the ones that ${button.textContent} misses: ` +
      `${missed.length} of the ${shown.length} shown.`
    : "";
});

// Paper cannot be unfolded.
addEventListener("beforeprint", () => {
  for (const fold of document.querySelectorAll(".fairposet-report .fp-prints:not([open])")) {
    fold.open = true;
    addEventListener("afterprint", () => (fold.open = false), { once: true });
  }
});
