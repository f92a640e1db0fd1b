// Moving items between people by hand.

import { button, byId, element } from "./dom.js";

const NOBODY = -1;
const board = byId("board");
let original = [];
let owners = [];
let earlier = [];
let items = [];
let cards = new Map();
let news = "";
let affected = [];
let dragged = null;
let chooser = null;

const isSame = (some, others) => some.every((owner, item) => owner === others[item]);

/** Each item's person, or null while nothing is moved. */
export const movedOwners = () => (isSame(owners, original) ? null : owners);

export const boardOwners = () => owners;

export function drawBoard(given) {
  byId("adjusting").hidden = !given;
  const { people = [], items: listed = [], owners: first = [] } = given ?? {};
  [original, owners, earlier, news, affected] = [first, first, [], "", []];
  const holders = [...people.entries(), [NOBODY, { name: "Nobody", colour: "#c3cad1" }]];
  cards = new Map(holders.map(([person, looks]) => [person, makeCard(person, looks)]));
  items = listed.map(makeItem);
  board.replaceChildren(...[...cards.values()].map(({ node }) => node));
  arrange();
}

function makeCard(person, { name, colour, places = [] }) {
  const [figures, list] = [element("p", { className: "figures" }), element("ul")];
  const node = element("section", { className: "holder" }, element("h3", {}, name), figures, list);
  node.setAttribute("aria-label", name);
  node.style.setProperty("--colour", colour);
  node.addEventListener("dragover", (event) => dragged !== null && event.preventDefault());
  node.addEventListener("drop", (event) => {
    if (dragged === null) return;
    event.preventDefault();
    give(dragged, person);
  });
  return { name, places, node, figures, list };
}

function makeItem({ name, value }, item) {
  const control = button("", () => toggleChooser(item), "item");
  const aside = element("small");
  control.append(element("span", {}, name), aside);
  control.setAttribute("aria-expanded", "false");
  // Firefox does not drag a button, but does drag what it holds or is held by.
  const node = element("li", { draggable: true }, control);
  control.firstChild.draggable = true;
  node.addEventListener("dragstart", (event) => {
    event.dataTransfer.setData("text/plain", name);
    dragged = item;
  });
  node.addEventListener("dragend", () => (dragged = null));
  return { name, value, node, control, aside };
}

function closeChooser() {
  chooser?.previousElementSibling.setAttribute("aria-expanded", "false");
  chooser?.remove();
  chooser = null;
}

function toggleChooser(item) {
  const { name, node, control } = items[item];
  const wasOpen = node.contains(chooser);
  closeChooser();
  if (wasOpen) return;
  const choose = (person) => (event) => {
    give(item, person);
    // The keyboard follows the item. Under a finger, the page stays where it is.
    control.focus({ preventScroll: event.detail > 0 });
  };
  const others = [...cards].filter(([person]) => person !== owners[item]);
  const choices = others.map(([person, card]) => {
    const choice = button(card.name, choose(person));
    if (card.places[item]) choice.append(element("small", {}, ` ${card.places[item]} choice`));
    return choice;
  });
  chooser = element("div", { className: "chooser" }, element("span", {}, "Give to"), ...choices);
  chooser.setAttribute("role", "group");
  chooser.setAttribute("aria-label", `Give ${name} to`);
  chooser.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    closeChooser();
    control.focus();
  });
  node.append(chooser);
  control.setAttribute("aria-expanded", "true");
  choices[0].focus();
}

function give(item, person) {
  if (owners[item] === person) return;
  const next = owners.map((owner, other) => (other === item ? person : owner));
  setOwners(next, `${items[item].name} goes to ${cards.get(person).name}.`);
}

export function setOwners(next, what = "", { undoable = true } = {}) {
  if (undoable) earlier.push(owners);
  const changed = (owner, item) => (owner === owners[item] ? [] : [owners[item], owner]);
  affected = [...new Set(next.flatMap(changed))].filter((person) => person !== NOBODY);
  [owners, news] = [next, what];
  arrange();
  board.dispatchEvent(new Event("moved"));
}

function arrange() {
  closeChooser();
  items.forEach(({ node, aside, value }, item) => {
    const { list, places } = cards.get(owners[item]);
    aside.textContent = [places[item], value].filter(Boolean).join("\n");
    if (node.parentElement !== list) list.append(node);
    node.classList.toggle("moved", owners[item] !== original[item]);
  });
  byId("undo").setAttribute("aria-disabled", !earlier.length);
  byId("undo-all").setAttribute("aria-disabled", !movedOwners());
}

export function showFigures({ people, verdict, is_optimal: isOptimal, broken, payments }) {
  const figure = ({ now, before }) =>
    element("span", {}, element("b", {}, now), before ? element("small", {}, ` (was ${before})`) : "");
  people.forEach((figures, person) => cards.get(person).figures.replaceChildren(...figures.map(figure)));
  const lines = (texts) => element("ul", {}, ...texts.map((text) => element("li", {}, text)));
  const lead = broken.length ? "This breaks the rules, so it cannot be saved:" : verdict;
  // On a phone, the cards of those whom the move concerns may be out of sight.
  const nowHas = (person) => `${cards.get(person).name} has ${people[person][0].now}`;
  const effect = affected.length && affected.length <= 2 ? `${affected.map(nowHas).join(" and ")}.` : "";
  const said = element("p", {}, element("b", {}, news), ` ${effect} ${lead}`);
  byId("judgement").replaceChildren(said, lines(broken));
  byId("judgement").className = broken.length ? "broken" : isOptimal ? "optimal" : "";
  byId("payments").replaceChildren(element("p", {}, payments.lead), lines(payments.lines));
}

byId("undo").addEventListener("click", () => {
  if (earlier.length) setOwners(earlier.pop(), "Undone.", { undoable: false });
});
byId("undo-all").addEventListener("click", () => movedOwners() && setOwners(original, "Undone."));
