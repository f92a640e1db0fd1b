// Saying back who was named, since “Ann, Bo and Cy” is two people.

import { byId, offer } from "./dom.js";

const MOST_NAMED = 12;
const MOST_SUGGESTED = 200;
const box = byId("agents");
const example = box.placeholder;
let fromFile = [];

const isCount = (text) => /^\s*\d+\s*$/.test(text);

export function showPeople() {
  const typed = box.value.split(",").map((name) => name.trim()).filter(Boolean);
  const names = typed.length ? typed : fromFile;
  const counted = isCount(box.value);
  const numbers = { length: counted ? Math.min(Number(box.value), MOST_SUGGESTED) : 0 };
  offer(byId("people-names"), counted ? Array.from(numbers, (_, index) => index + 1) : names);

  const listed = names.slice(0, MOST_NAMED).map((name) => `“${name}”`);
  if (names.length > MOST_NAMED) listed.push("…");
  const count = names.length === 1 ? "1 person" : `${names.length} people`;
  byId("named").textContent = counted || !names.length ? "" : `${count}: ${listed.join(", ")}`;
}

/** The people whose own preferences were read. They take part unless others are named. */
export function usePeopleFromFile(names) {
  fromFile = names;
  box.placeholder = names.length ? "Everyone in the preferences" : example;
  showPeople();
}

box.addEventListener("input", showPeople);
