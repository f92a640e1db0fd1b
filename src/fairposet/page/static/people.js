// The people box: saying back who was named, and asking when more were probably meant.

import { announceChange, button, byId, element, offer } from "./dom.js";
import { clearError, noteNodes } from "./errors.js";
import { formOf, post, Refusal } from "./server.js";
import { receiveFiles } from "./source.js";

const PAUSE_MILLISECONDS = 400;
const MOST_NAMED = 12;
const MOST_ROWS = 8;
const box = byId("agents");
const example = box.placeholder;
const NOBODY = { text: "", names: [] };
let typed = NOBODY;
let read = { agents: [] };
let confirmed = null;
let timer = null;

const counted = (count) => (count === 1 ? "1 person" : `${count} people`);

function listed(names, count = names.length) {
  const quoted = names.slice(0, MOST_NAMED).map((name) => `“${name}”`);
  return `${counted(count)}: ${[...quoted, ...(count > MOST_NAMED ? ["…"] : [])].join(", ")}`;
}

function type(text) {
  box.value = text;
  announceChange(box);
}

function show() {
  const isEmpty = !box.value.trim();
  const hasRankers = read.agents.length > 0;
  offer(byId("people-names"), isEmpty ? read.agents : typed.names);
  box.placeholder = hasRankers ? "Everyone in the preferences" : example;
  let said = typed.is_named ? listed(typed.names, typed.count) : "";
  if (isEmpty && hasRankers) said = `${listed(read.agents)}. Each goes by their own preferences.`;
  byId("named").textContent = said;
  const hasChoice = read.suggestsOwn || (hasRankers && read.has_agreed_order && !isEmpty);
  byId("own-choice").hidden = !hasChoice && !byId("own").checked;
}

function ask() {
  const { meant, count } = typed;
  if (!meant || confirmed === box.value) return byId("doubt").replaceChildren();
  const answer = (action) => () => {
    action();
    clearError("doubt");
    byId("doubt").replaceChildren();
    box.focus();
  };
  const yes = button(`Yes, ${counted(meant.names.length)}`, answer(() => type(meant.text)));
  const no = button(`No, ${counted(count)}`, answer(() => (confirmed = box.value)));
  byId("doubt").replaceChildren(element("p", {}, `Do you mean ${listed(meant.names)}? `, yes, " ", no));
}

async function sayBack() {
  clearTimeout(timer);
  const text = box.value;
  if (typed.text === text) return;
  // An error can wait for Divide, since the names may be half typed.
  const answer = text.trim() && (await post("people", formOf({ agents: text })).catch(() => null));
  if (box.value !== text) return;
  typed = { ...(answer || NOBODY), text: answer || !text.trim() ? text : null };
  show();
  ask();
}

export async function requireSurePeople() {
  await sayBack();
  if (typed.meant && confirmed !== box.value) {
    throw new Refusal({ message: "First answer the question above.", field: "doubt" });
  }
}

/** The people whose own preferences were read. They take part unless others are named. */
export function usePeopleFromFile({ agents = [], has_agreed_order, notes = [], error }) {
  const remedies = [...notes, error].flatMap((note) => note?.remedies ?? []);
  read = { agents, has_agreed_order, suggestsOwn: remedies.some(({ field }) => field === "own") };
  show();
}

/** Whoever named the people and then collects their lists wants each to go by their own. */
export async function preferOwnRankings() {
  await sayBack();
  const named = new Set(typed.names.map((name) => name.toLowerCase()));
  const areNamed = read.agents.length && read.agents.every((name) => named.has(name.toLowerCase()));
  if (!areNamed || byId("own").checked) return;
  byId("own").checked = true;
  announceChange(byId("own"));
}

export async function takePeopleFile(file) {
  const { text, notices } = await post("people", formOf({ agents: file }));
  type(text);
  await sayBack();
  byId("doubt").append(...noteNodes(notices));
}

box.addEventListener("input", () => {
  box.rows = 1;
  while (box.rows < MOST_ROWS && box.scrollHeight > box.clientHeight) box.rows += 1;
  byId("doubt").replaceChildren();
  clearError("doubt");
  typed = { ...typed, text: null };
  clearTimeout(timer);
  timer = setTimeout(sayBack, PAUSE_MILLISECONDS);
});

// After a whole list on one line, Enter divides. After a single name, it starts the next line.
box.addEventListener("keydown", (event) => {
  const isWhole = !box.value.includes("\n") && /,|^\s*\d+\s*$/.test(box.value);
  const isPlain = !(event.shiftKey || event.ctrlKey || event.metaKey || event.isComposing);
  if (event.key !== "Enter" || !isPlain || !isWhole) return;
  event.preventDefault();
  byId("solve").click();
});

receiveFiles("agents", byId("agents-upload"), byId("people-card"), ([file]) => takePeopleFile(file));
