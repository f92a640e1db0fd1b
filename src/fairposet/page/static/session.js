// The work on the page as a whole: kept by the browser, opened from a file, replaced or cleared.

import { button, byId, element } from "./dom.js";
import { showError } from "./errors.js";
import { forget, recall, remember } from "./memory.js";
import { settlePreview } from "./preview.js";
import { proposal } from "./proposal.js";
import { currentQuestion, fillQuestion, sources } from "./question.js";
import { hasDivision, hideResult, markOutdated, resultState, showResult, withResult } from "./result.js";
import { formOf, post, request } from "./server.js";
import { receiveFiles } from "./source.js";

// Work of this size is not written again at every key.
const LARGE = { bytes: 1_000_000, milliseconds: 1000 };
const stay = byId("stay");
// The last division, as text. It outlasts a solve that finds none.
let earlier = null;
let isFilling = false;
let isTouched = false;
let timer = null;
let fillings = 0;

function tell(...content) {
  byId("news").replaceChildren(...(content.length ? [element("p", {}, ...content)] : []));
}

function currentWork() {
  const [question, result] = [currentQuestion(), resultState()];
  return { question, result, earlier, stays: stay.checked, isOutdated: !byId("outdated").hidden };
}

function write() {
  clearTimeout(timer);
  timer = null;
  remember(currentWork()).catch(() => tell("This browser has no room to keep your work. Save it."));
}

export function keepWork() {
  byId("stay-choice").hidden = !hasDivision() && !earlier;
  if (isFilling) return;
  isTouched = true;
  const parts = Object.values(sources).flatMap(({ files, area }) => [...files, area.value]);
  const bytes = parts.reduce((sum, part) => sum + (part.size ?? part.length), 0);
  clearTimeout(timer);
  if (bytes < LARGE.bytes) write();
  else timer = setTimeout(write, LARGE.milliseconds);
}

/** The division to stay close to, if that is wanted. */
export async function divisionToKeep() {
  if (hasDivision()) {
    const asking = withResult(async (address) => (await request(`${address}/holdings`)).text());
    earlier = stay.checked ? await asking : await asking.catch(() => null);
  }
  return stay.checked ? earlier : null;
}

/** `opened` is the server's answer about the work's result, if it is at hand. */
async function takeUp({ question, result, ...work }, opened = null, moveThere = false) {
  const filling = (fillings += 1);
  isFilling = true;
  try {
    hideResult();
    proposal.fill();
    fillQuestion(question);
    earlier = work.earlier ?? null;
    stay.checked = work.stays ?? false;
    markOutdated(work.isOutdated);
    settlePreview();
    if (result) opened ??= await sendQuestion(new File([result.saved], "division.fairposet"));
    if (filling !== fillings) return;
    if (opened?.address) showResult(opened, { ...result, moveThere });
    else if (opened) tell(opened.refuted);
    keepWork();
  } finally {
    isFilling &&= filling !== fillings;
  }
}

const sendQuestion = (question) => post("questions", formOf({ question }));

/** It asks nothing, but offers a way back. With null for `news`, the earlier offer stays. */
export async function replaceWork(work, news, opened) {
  const before = currentWork();
  const wasEmpty = sources.preferences.isEmpty && !byId("agents").value;
  await takeUp(work, opened, true);
  keepWork();
  const bringBack = button("Bring back what was here", () => {
    replaceWork(before, "").catch((error) => showError(error, { fallback: "question" }));
  });
  if (news) tell(news, " ", wasEmpty ? "" : bringBack);
  else if (news !== null) tell();
}

export async function openQuestion(file) {
  const opened = await sendQuestion(file);
  const { preferences } = opened.form.sources;
  const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  preferences.files = preferences.files?.map(({ name, base64 }) => new File([bytes(base64)], name));
  const work = { question: opened.form, result: { saved: file }, stays: opened.has_division };
  await replaceWork(work, opened.refuted ?? `Opened ${file.name}.`, opened);
}

export async function resumeWork() {
  const work = await recall().catch(() => tell("This browser keeps nothing, so save your work."));
  if (!work || isTouched) return;
  await takeUp(work).catch((error) => showError(error, { fallback: "question" }));
}

receiveFiles("question", byId("question"), null, ([file]) => openQuestion(file));
addEventListener("pagehide", () => timer && write());
stay.addEventListener("input", keepWork);
byId("result").addEventListener("changed", keepWork);

// Whoever moved an item, or added one, has a division that they want to hold on to.
byId("board").addEventListener("moved", () => {
  stay.checked ||= !isFilling;
  keepWork();
});
byId("add").addEventListener("input", () => (stay.checked = hasDivision() || Boolean(earlier)));

byId("forget").addEventListener("click", async () => {
  await replaceWork({}, "Cleared. This browser keeps nothing of your work.");
  await forget();
});
