// Edits of the question. Rows refer to each other by id, so a new name reaches every list and rule.

import { change, state } from "./store.js";
import { counted } from "./words.js";

export const question = () => state().question;

const indexes = new WeakMap();

/** The names of some things or people, by id. */
export function namesOf(rows) {
  if (!indexes.has(rows)) indexes.set(rows, new Map(rows.map(({ id, name }) => [id, name])));
  return indexes.get(rows);
}

export const edit = (label, changes, field) => change(label, { question: { ...question(), ...changes } }, field);

export function editRow(table, id, label, changes, field) {
  const rows = question()[table].map((row) => (row.id === id ? { ...row, ...changes } : row));
  edit(label, { [table]: rows }, field);
}

export function withRules(given, rules) {
  const added = rules.map((rule, index) => ({ person: "", items: [], count: "", ...rule, id: given.next + index }));
  return { ...given, rules: [...given.rules, ...added], next: given.next + added.length };
}

/** The question once its lists and rules have let go of the things and people that are gone. */
export function withoutLooseEnds(given) {
  const [things, people] = [namesOf(given.things), namesOf(given.people)];
  const isGone = (names) => (id) => typeof id === "number" && !names.has(id);
  const tiers = (list) => list.map((tier) => tier.filter((id) => things.has(id))).filter((tier) => tier.length);
  const mended = (person) =>
    (person.list?.flat().some(isGone(things)) ? { ...person, list: tiers(person.list) } : person);
  const rules = given.rules.flatMap((rule) => {
    const items = rule.items.filter((id) => !isGone(things)(id));
    if (isGone(people)(rule.person)) return [];
    return items.length === rule.items.length ? [rule] : items.length > 1 ? [{ ...rule, items }] : [];
  });
  return { ...given, people: given.people.map(mended), rules };
}

export function removeRows(table, ids, label) {
  const before = question();
  const after = withoutLooseEnds({ ...before, [table]: before[table].filter(({ id }) => !ids.includes(id)) });
  const dropped = table === "rules" ? 0 : before.rules.length - after.rules.length;
  change(dropped ? `${label}, and with that ${counted(dropped, "rule")}` : label, { question: after });
}

export const hasAnswered = (person) => Boolean(person.list || person.graph);

const texts = new WeakMap();

function textOf(given) {
  const { things, people, order, judged, rules, terms } = given;
  if (!texts.has(given)) texts.set(given,
    JSON.stringify([things, people, order, judged, rules, terms], (_, value) => (value === "" ? undefined : value)));
  return texts.get(given);
}

export const isSameQuestion = (one, other) => one === other || textOf(one) === textOf(other);
