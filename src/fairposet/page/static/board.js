// Moving things between people by hand.

import { bullets, button, byId, h, hint, select } from "./dom.js";
import { finder } from "./parts.js";
import { namesOf } from "./question.js";
import { currentRound, hasMoves, onlyIn } from "./rounds.js";
import { change, show, state, view } from "./store.js";
import { ordinal, search, WORDS } from "./words.js";

const NOBODY = { id: -1, name: "Nobody" };
const MOST = { people: 24, things: 60, buttons: 12 };
let dragged = null;

export function setDivision(label, division) {
  const { rounds, at } = state();
  change(label, { rounds: rounds.with(at, { ...rounds[at], division }) });
}

function give(thing, from, to) {
  const division = { ...currentRound().division };
  if (from.id === to.id || division[to.id]?.includes(thing.id)) return;
  if (from !== NOBODY) division[from.id] = division[from.id].filter((id) => id !== thing.id);
  if (to !== NOBODY) division[to.id] = [...division[to.id], thing.id];
  view.chosen = null;
  setDivision(`${thing.name} goes to ${to.name}`, division);
}

function choiceOf(person, thing) {
  const index = person.list?.findIndex((tier) => tier.includes(thing.id)) ?? -1;
  return index < 0 ? "" : `${ordinal(person.list.slice(0, index).flat().length + 1)} choice`;
}

function chooser(thing, holder) {
  const { question, division } = currentRound();
  const others = [...question.people, NOBODY].filter(({ id }) => id !== holder.id && !division[id]?.includes(thing.id));
  const choose = (person, event) => {
    give(thing, holder, person);
    // The keyboard follows the thing. Under a finger, the page stays where it is.
    (byId(`held-${person.id}-${thing.id}`) ?? byId("judgement")).focus({ preventScroll: event.detail > 0 });
  };
  const onkeydown = ({ key }) =>
    key === "Escape" && (show({ chosen: null }), byId(`held-${holder.id}-${thing.id}`).focus());
  const picked = others.find(({ id }) => String(id) === view.receiver) ?? others[0];
  const choices = others.length <= MOST.buttons
    ? others.map((person) =>
      button([person.name, " ", h("small", {}, choiceOf(person, thing))], (event) => choose(person, event)))
    : [
      select(others.map((person) => [String(person.id), `${person.name} ${choiceOf(person, thing)}`]),
        String(picked.id), (receiver) => show({ receiver }), { "aria-label": "Who gets it" }),
      button("Give", (event) => choose(picked, event)),
    ];
  return h("div", { class: "buttons chooser", role: "group", "aria-label": `Give ${thing.name} to`, onkeydown },
    h("span", {}, "Give to"), choices);
}

function heldThing(thing, holder, isMoved) {
  const id = `held-${holder.id}-${thing.id}`;
  const isChosen = view.chosen === id;
  const ondragstart = ({ dataTransfer }) => {
    dataTransfer.setData("text/plain", thing.name);
    dragged = [thing, holder];
  };
  // Firefox does not drag a button, but does drag what it holds or is held by.
  const content = [h("span", { draggable: "true" }, thing.name),
    h("small", {}, [choiceOf(holder, thing), thing.value].filter(Boolean).join("\n"))];
  return h("li",
    { key: id, class: isMoved && "moved", draggable: "true", ondragstart, ondragend: () => (dragged = null) },
    button(content, () =>
      show({ chosen: isChosen ? null : id }), { id, class: "item", "aria-expanded": String(isChosen) }),
    isChosen && chooser(thing, holder),
  );
}

function holderCard(holder, things, { colour, figures = [] }, moved) {
  const ondragover = (event) => dragged && event.preventDefault();
  const ondrop = (event) => dragged && (event.preventDefault(), give(...dragged, holder));
  const figure = ({ now, before }) => h("span", {}, now, before && h("small", {}, ` (was ${before})`));
  return h("div",
    { key: holder.id, class: "holder", role: "group", "aria-label": holder.name, colour, ondragover, ondrop },
    h("h3", {}, holder.name),
    h("p", { class: "figures" }, figures.map(figure)),
    h("ul", {}, things.slice(0, MOST.things).map((thing) =>
      heldThing(thing, holder, moved.has(String([holder.id, thing.id]))))),
    things.length > MOST.things && hint(`and ${things.length - MOST.things} more`),
  );
}

export function board(round, figures) {
  const { question, division, solved } = round;
  if (question.things.length > WORDS.limits.board_things) return hint("There are too many things to move them by hand.");
  const text = view.searches.board ?? "";
  const things = new Map(question.things.map((thing) => [thing.id, thing]));
  const taken = new Map();
  for (const id of Object.values(division).flat()) taken.set(id, (taken.get(id) ?? 0) + 1);
  const spare = question.things.filter(({ id, places }) => (taken.get(id) ?? 0) < Number(places || 1));
  const moved = new Set(onlyIn(division, solved).map(String));
  const cards = [...question.people, NOBODY].flatMap((holder, index) => {
    const had = holder === NOBODY ? spare : division[holder.id].map((id) => things.get(id));
    const isNamed = search([holder], text).length > 0;
    const found = isNamed ? had : search(had, text);
    return isNamed || found.length ? [[holder, found, figures?.people[index] ?? {}, moved]] : [];
  });
  const isLong = namesOf(question.people).size > MOST.buttons || things.size > MOST.things;
  const broken = figures?.broken ?? [];
  return [
    hint("Choose a thing and then who gets it, or drag it there. The letter and every download follow, and dividing again keeps your moves."),
    isLong && finder("board", "a person or a thing"),
    h("div", { id: "board" }, cards.slice(0, MOST.people).map((card) => holderCard(...card))),
    cards.length > MOST.people && hint(`Search to see the other ${cards.length - MOST.people}.`),
    figures?.payments.lead &&
      h("div", { id: "payments" }, h("p", {}, figures.payments.lead), bullets(figures.payments.lines)),
    h("div", { id: "judgement", role: "status", tabindex: "-1",
      class: broken.length ? "broken" : figures?.is_optimal && "optimal" },
      broken.length ? "This breaks the rules, so it cannot be saved:" : figures?.verdict, bullets(broken), " ",
      hasMoves(round) &&
        button("Undo every move", () => setDivision("Took back every move", solved), { class: "link" }),
    ),
  ];
}
