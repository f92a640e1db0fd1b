// A finished solve: its report, the moves made by hand, and its downloads.

import { boardOwners, drawBoard, movedOwners, setOwners, showFigures } from "./board.js";
import { byId, element, reveal, saveFile } from "./dom.js";
import { attempt, clearError, noteNodes, showError } from "./errors.js";
import { formOf, post, request } from "./server.js";

const section = byId("result");
const usualTitle = document.title;
const links = [...document.querySelectorAll("#downloads a")];
// `saved` is the question with its result before any move, from which the server can take it up.
let current = null;
let turn = Promise.resolve();

const announce = () => section.dispatchEvent(new Event("changed"));

export const hasDivision = () => Boolean(current?.has_division);

export const resultState = () => current?.saved && { saved: current.saved, owners: movedOwners() };

function listPhases(phases) {
  const row = (cells) => element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  byId("phases").tBodies[0].replaceChildren(...phases.map(row));
}

export function hideResult() {
  current = null;
  document.title = usualTitle;
  section.hidden = true;
  drawBoard(null);
  listPhases([]);
  for (const id of ["report", "comparison", "against-original"]) byId(id).replaceChildren();
}

/** The saved question, which is fetched before the result is shown so that a reload finds it. */
export async function savedQuestion({ address }) {
  const response = await request(`${address}/division.fairposet`).catch(() => null);
  return response?.blob();
}

export function showResult(solved, { saved, owners, moveThere = true }) {
  current = { ...solved, saved };
  document.title = solved.title || usualTitle;
  drawBoard(solved.board);
  listPhases(solved.phases);
  show(solved);
  section.dispatchEvent(new Event("replaced"));
  section.hidden = false;
  if (moveThere) reveal(section);
  if (owners?.length === boardOwners().length) {
    byId("adjusting").open = true;
    setOwners(owners);
  }
  announce();
}

function show({ report, notes, figures, comparison = "", offers_own: offersOwn }) {
  // The server has escaped every name, and the page's policy runs no inline script.
  byId("report").innerHTML = report;
  byId("against-original").innerHTML = comparison;
  byId("report").hidden = !report;
  byId("against").hidden = !comparison;
  byId("own-offer").hidden = !offersOwn;
  byId("result-notes").replaceChildren(...noteNodes(notes));
  if (figures) showFigures(figures);
  for (const link of links) link.href = `${current.address}/division.${link.dataset.kind}`;
}

/**
 * Ask the server about the result, after every earlier move has reached it. A result that the
 * server no longer has, as after a restart, is first opened there again.
 */
export function withResult(work) {
  const shown = current;
  async function run() {
    try {
      if (shown.isAhead) await sendMoves(shown);
      return await work(shown.address);
    } catch (error) {
      if (error.status !== 404 || !shown.saved) throw error;
      const question = new File([shown.saved], "division.fairposet");
      shown.address = (await post("questions", formOf({ question }))).address;
      await (boardOwners().length && sendMoves(shown));
      return work(shown.address);
    }
  }
  return (turn = turn.catch(() => {}).then(run));
}

async function sendMoves(shown) {
  if (shown !== current) return;
  const owners = boardOwners();
  const answer = await post(`${shown.address}/adjustment`, formOf({ owners: owners.join() }));
  if (shown !== current || owners !== boardOwners()) return;
  shown.isAhead = false;
  show(answer);
}

export function markOutdated(isOutdated) {
  byId("outdated").hidden = !isOutdated;
}

byId("board").addEventListener("moved", async () => {
  current.isAhead = true;
  clearError("board");
  clearError("downloads");
  announce();
  try {
    await withResult(() => {});
  } catch (error) {
    // They are about the division before the move.
    byId("report").hidden = true;
    byId("judgement").replaceChildren();
    showError(error, { fallback: "board" });
  }
});

const fileName = (title) => title.replace(/[^\p{L}\p{N}\p{M}]+/gu, " ").trim().slice(0, 60);

for (const link of links) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const { kind } = link.dataset;
    // Fetched first, since a plain link would save a refusal under the file's name.
    attempt(link, "downloads", async () => {
      const response = await withResult((address) => request(`${address}/division.${kind}`));
      saveFile(await response.blob(), `${fileName(current.title) || "division"}.${kind}`);
    });
  });
}
