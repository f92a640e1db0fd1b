// The engine's words and limits, and the page's ways to count, list and find names.

import { byId } from "./dom.js";

export const WORDS = JSON.parse(byId("words").textContent);

export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

export function listed(names, most = 8) {
  const shown = names.length > most ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}

export function ordinal(place) {
  const endings = { one: "st", two: "nd", few: "rd", other: "th" };
  return place + endings[new Intl.PluralRules("en", { type: "ordinal" }).select(place)];
}

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").replace(/[’‘]/g, "'").toLowerCase();

/** The rows whose names hold every word of the text. */
export function search(rows, text = "") {
  const words = folded(text).split(/\s+/).filter(Boolean);
  return words.length ? rows.filter(({ name }) => words.every((word) => folded(name).includes(word))) : rows;
}

/** The one row that a search finds, or that bears just this name. */
export function soleMatch(rows, text) {
  const found = text.trim() ? search(rows, text) : [];
  const exact =
    found.find(({ name }) => name === text) ?? found.find(({ name }) => folded(name) === folded(text.trim()));
  return exact ?? (found.length === 1 ? found[0] : null);
}
