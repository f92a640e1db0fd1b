// A notebook runs this once for every result, so a click must do the same however often it fires.
document.addEventListener("click", (event) => {
  const button = event.target.closest?.(".fairposet-report [data-choose]");
  if (!button) return;
  const report = button.closest(".fairposet-report");
  const agent = button.dataset.choose;
  const all = (selector) => [...report.querySelectorAll(selector)];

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
  for (const share of all("[data-share-of]")) {
    share.classList.toggle("fp-chosen", share.dataset.shareOf === agent);
  }
  const shown = all("figure:not([hidden]) .fp-item");
  const missed = shown.filter((item) => item.classList.contains("fp-missed"));
  report.querySelector(".fp-lit").textContent = agent
    ? `Faded items are the ones that ${button.textContent} misses: ` +
      `${missed.length} of the ${shown.length} shown.`
    : "";
});
