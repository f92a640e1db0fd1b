// Rounds. Each holds its `question`, the `saved` result, and who has what, as `solved` and as it
// stands in `division`. A division gives each person's id the ids of their things.

import { namesOf, withRules } from "./question.js";
import { state } from "./store.js";
import { listed } from "./words.js";

export const currentRound = () => state().rounds[state().at];

/** From the engine's pairs of a person's name and their things' names. */
export function divisionOf(given, pairs) {
  const [things, people] = [given.things, given.people].map((rows) => new Map(rows.map(({ id, name }) => [name, id])));
  return Object.fromEntries(pairs.map(([person, had]) => [people.get(person), had.map((name) => things.get(name))]));
}

export function roundOf(given, { saved, division: pairs, ...said }) {
  const division = pairs && divisionOf(given, pairs);
  // As an object, the long text is stored once for all the steps that share it.
  return { question: given, saved: { text: saved }, solved: division, division, ...said };
}

const pairsIn = (division) =>
  Object.entries(division ?? {}).flatMap(([person, had]) => had.map((thing) => [Number(person), thing]));

/** The pairs of a person and a thing that are in one division and not in the other. */
export function onlyIn(one, other) {
  const known = new Set(pairsIn(other).map(String));
  return pairsIn(one).filter((pair) => !known.has(String(pair)));
}

export const hasMoves = ({ solved, division }) =>
  solved !== division && onlyIn(solved, division).length + onlyIn(division, solved).length > 0;

/** The round's division for the engine, in the names of the question `now`. Who and what has gone stays in it. */
export function named({ question: then, division }, now = then) {
  const nameOf = (table, id) => namesOf(now[table]).get(id) ?? namesOf(then[table]).get(id);
  const inUse = new Set(namesOf(now.things).values());
  const isUnambiguous = (id) => namesOf(now.things).has(id) || !inUse.has(nameOf("things", id));
  return then.people.map(({ id }) =>
    [nameOf("people", id), (division[id] ?? []).filter(isUnambiguous).map((thing) => nameOf("things", thing))]);
}

/** What the engine needs to show or save the round as it stands. */
export const standing = (round) =>
  ({ saved: round.saved.text, division: hasMoves(round) ? named(round) : null, heading: state().heading });

/** The things that were taken from everyone by hand, and are still in the question. */
export function givenToNobody(round, now) {
  const held = new Set(pairsIn(round.division).map(([, thing]) => thing));
  const taken = new Set(onlyIn(round.solved, round.division).map(([, thing]) => thing));
  return now.things.filter(({ id }) => taken.has(id) && !held.has(id));
}

/** The question with a rule for each move made by hand, or with `all` for every thing that is held. */
export function withAgreement(now, round, way) {
  const held = new Set(pairsIn(round.division).map(String));
  const stillHolds = ({ agreed, person, items }) =>
    !agreed || (way !== "fresh" && held.has(String([person, items[0]])));
  const rules = now.rules.filter(stillHolds);
  const promised =
    new Set(rules.filter(({ kind }) => kind === "give").map(({ person, items }) => String([person, items[0]])));
  const isOpen = ([person, thing]) =>
    namesOf(now.people).has(person) && namesOf(now.things).has(thing) && !promised.has(String([person, thing]));
  const pairs = way === "fresh" ? [] : onlyIn(round.division, way === "all" ? {} : round.solved).filter(isOpen);
  return withRules({ ...now, rules },
    pairs.map(([person, thing]) => ({ kind: "give", person, items: [thing], agreed: true })));
}

/** Sentences on what came, went, changed and moved between two rounds. */
export function differences(before, after) {
  const [then, now] = [before.question, after.question];
  const said = (lead, rows) => rows.length > 0 && `${lead}: ${listed(rows.map(({ name }) => name), 20)}.`;
  const lacking = (rows, others) => rows.filter(({ id }) => !namesOf(others).has(id));
  const stayed = (ids) => ids.filter((id) => namesOf(then.things).has(id) && namesOf(now.things).has(id));
  const changed = (rows, facts) => {
    const earlier = new Map(then[rows].map((row) => [row.id, JSON.stringify(facts(row))]));
    return now[rows].filter((row) => earlier.has(row.id) && earlier.get(row.id) !== JSON.stringify(facts(row)));
  };
  const differs = (part) => JSON.stringify(then[part]) !== JSON.stringify(now[part]);
  const holders = ({ question: given, division }, other) => {
    const byThing = new Map();
    for (const [person, thing] of onlyIn(division, other.division)) {
      byThing.set(thing, [...(byThing.get(thing) ?? []), namesOf(given.people).get(person)]);
    }
    return byThing;
  };
  const [from, to] = [holders(before, after), holders(after, before)];
  const moved = before.division && after.division ? now.things.filter(({ id }) => from.has(id) || to.has(id)) : [];
  const move = ({ id, name }) =>
    `${name}: ${namesOf(then.things).has(id) ? `from ${listed(from.get(id) ?? ["nobody"])}` : "new, and goes"} to ${listed(to.get(id) ?? ["nobody"])}`;
  const facts = [
    said("Things that went", lacking(then.things, now.things)),
    said("Things that came", lacking(now.things, then.things)),
    said("People who left", lacking(then.people, now.people)),
    said("People who joined", lacking(now.people, then.people)),
    said("Another value, weight or number of places",
      changed("things", (row) => [row.value || "", row.weight || "", row.places || ""])),
    said("Another share or advance", changed("people", (row) => [row.entitlement || "", row.advance || ""])),
    said("Another list", changed("people", (row) => [row.list?.map(stayed).filter((tier) => tier.length), row.graph])),
    differs("order") && "The comparisons changed.",
    differs("judged") && "People are judged in another way.",
    differs("rules") && "The rules changed.",
    differs("terms") && "The settings changed.",
  ];
  return { facts: facts.filter(Boolean), moves: moved.map(move) };
}
