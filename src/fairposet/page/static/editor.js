// The cards of the question: things, people, rules and the rest.

import { arrows, button, byId, checkbox, focusOn, fold, h, hint, input, saveFile, select, setting } from "./dom.js";
import { editOrder, takeBox } from "./importing.js";
import { cardError, control, errorBox, part, table } from "./parts.js";
import { edit, editRow, hasAnswered, namesOf, question, removeRows, withRules } from "./question.js";
import { ask, boxes, change, redraw, show, state, typeIn, view } from "./store.js";
import { counted, listed, soleMatch, WORDS } from "./words.js";

const MOST_SUGGESTED = 1000;
const MOST_RULES_SHOWN = 50;

function card(id, title, size, ...content) {
  const heading = h("h2", { id: `${id}-title`, tabindex: "-1" }, title, " ", size && h("small", {}, size));
  return h("section", { id, class: "card own", "aria-labelledby": `${id}-title` }, heading, content);
}

function cell(rows, row, field, words) {
  const id = `${rows}-${row.id}-${field}`;
  const label = `${words} of ${row.name || "this row"}`;
  const set = (text) => editRow(rows, row.id, `Changed a ${words.toLowerCase()}`, { [field]: text.trim() }, id);
  return input(row[field], set, control(id, label));
}

function remover(rows, { id }, name) {
  const remove = () => {
    const buttons = [...byId(rows).querySelectorAll(".remove button")];
    const at = buttons.indexOf(byId(`${rows}-${id}-remove`));
    focusOn((buttons[at + 1] ?? buttons[at - 1])?.id ?? `${rows}-title`);
    removeRows(rows, [id], `Removed ${name}`);
  };
  return button("✕", remove, { id: `${rows}-${id}-remove`, class: "icon", "aria-label": `Remove ${name}` });
}

/** Text that is read into the tables, by its button or before dividing. */
function addingBox(box, label, placeholder, action, rows) {
  const props = { tag: "textarea", rows, placeholder, autocapitalize: "off", ...control(`${box}-box`) };
  return [
    h("label", { for: props.id }, label),
    input(boxes()[box], (text) => typeIn(box, text), props),
    h("p", { class: "buttons" }, button(action, () => takeBox(box), { id: `${box}-add` })),
  ];
}

/** Further columns show when they are asked for or in use. */
function further(rows, fields, words) {
  const isWanted = view[`${rows}Columns`];
  const isInUse = (field) => question()[rows].some((row) => row[field.toLowerCase()] !== undefined);
  const toggle = checkbox(words, isWanted, (isOn) => show({ [`${rows}Columns`]: isOn }), `${rows}-columns`);
  return [fields.filter((field) => isWanted || isInUse(field)), question()[rows].length > 0 && toggle];
}

function thingsCard() {
  const { things, order } = question();
  const { rows, finder, rest } = part("things", things, "a thing");
  const [columns, toggle] = further("things", ["Places", "Weight"], "Set places and weights");
  const row = (thing) =>
    h("tr", { key: thing.id },
      h("td", {}, cell("things", thing, "name", "Name")),
      h("td", {}, cell("things", thing, "value", "Value")),
      columns.map((words) => h("td", {}, cell("things", thing, words.toLowerCase(), words))),
      h("td", { class: "remove" }, remover("things", thing, thing.name)),
    );
  const headings = [["Thing"], ["Value", "amount"], ...columns.map((words) => [words, "count"]), ["Remove", "remove"]];
  const forgetOrder = () => edit("Removed the comparisons", { order: null });
  return card("things", "Things", things.length > 0 && counted(things.length, "thing"),
    finder, table("Things", headings, rows.map(row)), cardError("things"), rest,
    things.length > 0 && view.review?.total && hint(view.review.total),
    columns.length > 0 &&
      hint("Places: how many people can have it. Weight: how much it counts when missed. A negative value is a debt."),
    toggle,
    order && h("div", { id: "order" },
      h("h3", {}, "Which is better"),
      h("ul", { class: "sample" }, (view.review?.order ?? []).map((line) => h("li", {}, line))),
      h("p", { class: "buttons" }, button("Change the comparisons", editOrder, { id: "order-edit" }),
        button("Remove them", forgetOrder)),
    ),
    addingBox("things", ["Type one thing on each line, paste cells, or compare, as in ", h("code", {}, "piano > sofa")],
      "piano, $900\nsofa, $300\nphoto albums", "Add things", things.length ? 2 : 6),
  );
}

function setList(person, list) {
  const { people, judged } = question();
  const changed = people.map((row) => (row.id === person.id ? { ...row, list, graph: null } : row));
  const startsOwn = list && judged !== "own" && !people.some(hasAnswered);
  const label = `${list ? "Changed" : "Removed"} the list of ${person.name}`;
  edit(startsOwn ? `${label}. People are now judged by their own lists` : label,
    { people: changed, judged: startsOwn ? "own" : judged });
}

function listEditor(person) {
  const names = namesOf(question().things);
  const tiers = person.list ?? [];
  const id = `people-${person.id}`;
  const set = (list) => setList(person, list.filter((tier) => tier.length));
  const without = (thing) => tiers.map((tier) => tier.filter((other) => other !== thing));
  const entry = (tier, index) => {
    const name = listed(tier.map((thing) => names.get(thing)), 3);
    const isTie = tier.length > 1;
    const join = () => set(tiers.toSpliced(index - 1, 2, [...tiers[index - 1], ...tier]));
    const split = () => set(tiers.toSpliced(index, 1, ...tier.map((thing) => [thing])));
    const takeOff = (thing) => button("✕", () =>
      (focusOn(`${id}-next`), set(without(thing))), { class: "icon", "aria-label": `Take off ${names.get(thing)}` });
    return h("li", { key: tier[0] },
      h("b", {}, `${index + 1}.`),
      h("span", { class: "tier" }, tier.map((thing) => h("span", {}, h("span", {}, names.get(thing)), takeOff(thing)))),
      arrows(`${id}-${tier[0]}`, name, tiers, index, set),
      button(isTie ? "≠" : "=", () => (isTie || index > 0) && (focusOn(`${id}-next`), isTie ? split() : join()), {
        class: "icon", "aria-disabled": String(!isTie && !index),
          "aria-label": isTie ? `Untie ${name}` : `Tie ${name} with the one above`,
      }),
    );
  };
  const add = (event) => {
    event.preventDefault();
    const found = soleMatch(question().things, view.nextChoice ?? "");
    const isNew = found && !tiers.flat().includes(found.id);
    const message = found ? `${found.name} is on the list already.`
      : "Type enough of one thing’s name to tell it from the others.";
    view.errors.list = isNew ? null : { message };
    if (isNew) view.nextChoice = "";
    if (isNew) set([...tiers, [found.id]]);
    else redraw();
  };
  const type = (nextChoice) => show({ nextChoice, errors: { ...view.errors, list: null } });
  return h("div", { class: "list", role: "group", "aria-label": `List of ${person.name}` },
    person.graph && hint("They gave comparisons and not a list: ", view.review?.graphs?.[person.id],
      ". Adding a choice replaces those."),
    h("ol", { class: "ordered" }, tiers.map(entry)),
    h("form", { class: "buttons", onsubmit: add },
      input(view.nextChoice, type, { id: `${id}-next`, list: "thing-names", placeholder: "Their next choice",
        "aria-label": `Next choice of ${person.name}` }),
      h("button", {}, "Add"),
      hasAnswered(person)
        ? button("Remove the list", () => setList(person, null), { id: `${id}-clear` })
        : button("They have no wishes", () => setList(person, []), { id: `${id}-clear` }),
    ),
    errorBox("list", view.errors.list),
  );
}

function listButton(person, isAwaited) {
  const size = person.list?.flat().length;
  const words = person.graph ? "Compared" : size ? `${size} listed` : person.list ? "No wishes"
    : isAwaited ? "No answer" : "Add a list";
  const isOpen = view.openList === person.id;
  const toggle = () => show({ openList: isOpen ? null : person.id, nextChoice: "" });
  const props = control(`people-${person.id}-list`, `${words}: the list of ${person.name}`);
  return button(words, toggle,
    { ...props, class: isAwaited && !hasAnswered(person) && "awaited", "aria-expanded": String(isOpen) });
}

async function saveBallot() {
  const { heading, numbers } = state();
  const { error, file, numbers: used } = await ask("ballot", { question: question(), heading, numbers });
  view.errors.replies = error;
  if (error) return;
  change("Saved the ballot", { numbers: { ...numbers, ...used } });
  saveFile(file, "rank.html");
}

function peopleCard() {
  const { people, judged } = question();
  const { rows, finder, rest } = part("people", people, "a person");
  const [columns, toggle] =
    further("people", ["Entitlement", "Advance"], "Set unequal shares, or what someone has had already");
  const [hasShares, hasAdvances] = ["Entitlement", "Advance"].map((field) => columns.includes(field));
  const isAwaited = judged === "own" || people.some(hasAnswered);
  const silent = isAwaited ? people.filter((person) => !hasAnswered(person)) : [];
  const row = (person) => [
    h("tr", { key: person.id },
      h("td", {}, cell("people", person, "name", "Name")),
      hasShares && h("td", {}, cell("people", person, "entitlement", "Share"),
        h("small", {}, view.review?.shares?.[person.id])),
      hasAdvances && h("td", {}, cell("people", person, "advance", "Advance")),
      h("td", {}, listButton(person, isAwaited)),
      h("td", { class: "remove" }, remover("people", person, person.name)),
    ),
    view.openList === person.id &&
      h("tr", { key: "list" }, h("td", { colspan: columns.length + 3 }, listEditor(person))),
  ];
  const headings = [["Person"], hasShares && ["Share", "count"], hasAdvances && ["Advance", "advance"],
    ["List", "answer"], ["Remove", "remove"]];
  const judge = (way) => edit("Changed how people are judged", { judged: way });
  const withoutWishes = () => {
    const filled = people.map((person) => (hasAnswered(person) ? person : { ...person, list: [] }));
    edit(`${listed(silent.map(({ name }) => name))} will take part with no wishes`, { people: filled });
  };
  return card("people", "People", people.length > 0 && counted(people.length, "person", "people"),
    finder, table("People", headings, rows.map(row)), cardError("people"), rest,
    silent.length > 0 && h("p", { id: "silent", class: "note" },
      `No list yet from ${listed(silent.map(({ name }) => name))}. `,
      judged === "own" && button("Go on without their wishes", withoutWishes, { class: "link" }),
    ),
    columns.length > 0 &&
      hint("Share: such as 60%, or 2 for a double share. Advance: money that they have had already."),
    toggle,
    addingBox("people", "Type their names, or how many they are", "Ann, Bo, Cy", "Add people", 1),
    question().things.length > 0 && setting("term-own", WORDS.judged, judged, judge, control("term-own")),
    fold("collecting", "Ask each person for their own list",
      hint("Send everyone the ballot, which is one file. Drop the lists that come back on this page, or paste the messages."),
      h("p", { class: "buttons" }, button("Save the ballot", saveBallot, { id: "ballot" })),
      addingBox("replies", "Paste replies here", "Ann: piano, sofa, lamp\nBo: 3, 7, 1", "Read the replies", 3),
      errorBox("replies", view.errors.replies),
    ),
  );
}

/** A box for a thing or a person. It holds their id once the text finds just one. */
function nameBox(id, label, rows, held, set, placeholder = label) {
  const isTyping = view.typing?.id === id && document.activeElement?.id === id;
  const text = isTyping ? view.typing.text : (namesOf(question()[rows]).get(held) ?? held);
  const type = (typed) => {
    view.typing = { id, text: typed };
    set(soleMatch(question()[rows], typed)?.id ?? typed.trim(), id);
  };
  const onblur = () => setTimeout(() => view.typing?.id === id && show({ typing: null }));
  return input(text, type,
    { ...control(id, label), list: rows === "things" ? "thing-names" : "people-names", placeholder, onblur });
}

function ruleRow(rule, index) {
  const id = `rules-${rule.id}`;
  const { parts } = WORDS.rules.find(({ key }) => key === rule.kind);
  const set = (changes, field) => editRow("rules", rule.id, `Changed rule ${index + 1}`, changes, field);
  const setKind = (kind) => {
    const needs = WORDS.rules.find(({ key }) => key === kind).parts;
    const items = needs.includes("items") ? rule.items : rule.items.slice(0, Number(needs.includes("item")));
    set({ kind, items, person: needs.includes("items") ? "" : rule.person });
  };
  const slots = parts.includes("items") ? Math.max(2, rule.items.findLastIndex(Boolean) + 2)
    : Number(parts.includes("item"));
  const items = Array.from({ length: slots }, (_, at) => rule.items[at] ?? "");
  return h("div", { key: rule.id, class: "rule", role: "group", "aria-label": `Rule ${index + 1}` },
    !parts.includes("items") && nameBox(`${id}-person`, "Person", "people", rule.person, (person, field) =>
      set({ person }, field), parts.includes("anyone") ? "Everyone" : "Person"),
    select(WORDS.rules.map(({ key, label }) => [key, label]), rule.kind, setKind,
      control(`${id}-kind`, "Kind of rule")),
    items.map((held, at) => nameBox(`${id}-item-${at}`, "Thing", "things", held, (item, field) =>
      set({ items: items.with(at, item) }, field))),
    parts.includes("count") && input(rule.count, (count) => set({ count: count.trim() }, `${id}-count`),
      { ...control(`${id}-count`, "Number"), inputmode: "numeric", placeholder: "How many" }),
    h("span", { class: "remove" }, remover("rules", rule, `rule ${index + 1}`)),
  );
}

function rulesCard() {
  const { rules, things, people } = question();
  const [agreed, stated] = [rules.filter((rule) => rule.agreed), rules.filter((rule) => !rule.agreed)];
  const named = ({ person, items }) => [namesOf(people).get(person), ...items.map((id) => namesOf(things).get(id))];
  const searchable = stated.map((rule, index) => ({ id: rule.id, rule, index, name: named(rule).join(" ") }));
  const { rows, finder, rest } = stated.length > MOST_RULES_SHOWN ? part("rules", searchable, "a rule")
    : { rows: searchable };
  const add = () => {
    view.wanted = `rules-${question().next}-person`;
    edit("Added a rule", withRules(question(), [{ kind: WORDS.rules[0].key }]));
    focusOn(view.wanted);
  };
  const release = () => removeRows("rules", agreed.map(({ id }) => id), "Released what was agreed");
  return card("rules", "Rules", "Optional",
    finder, rows.map(({ rule, index }) => ruleRow(rule, index)), cardError("rules"), rest,
    agreed.length > 0 && h("p", { id: "agreed", class: "note" },
      `Agreed, and held when you divide again: ${listed(agreed.map((rule) => named(rule).reverse().join(" for ")))}. `,
      button("Release", release, { class: "link" }),
    ),
    h("p", { class: "buttons" }, button("Add a rule on who gets what", add, { id: "add-rule" })),
  );
}

function termsCard() {
  const { heading } = state();
  const term = ([name, words]) => {
    const set = (value) =>
      edit(`Changed “${words.label}”`, { terms: { ...question().terms, [name]: value.trim() } }, `term-${name}`);
    return setting(`term-${name}`, words, question().terms[name] || undefined, set, control(`term-${name}`));
  };
  const headed = (name, label, props) => {
    const set = (text) => change(`Changed the ${name}`, { heading: { ...state().heading, [name]: text } }, name);
    return setting(name, { label, choices: [] }, heading[name], set, props);
  };
  const reveal = (isOn) => change("Changed who sees the lists", { heading: { ...heading, show_lists: isOn } });
  return card("terms", "Anything else?", "Optional",
    fold("heading", "Title, note, and who sees the lists",
      headed("title", "Title"), headed("note", "Note", { tag: "textarea", rows: 3 }),
      checkbox("Show everyone’s whole list in the letter", heading.show_lists, reveal, "term-show_lists"),
    ),
    WORDS.terms.map(([title, terms], index) =>
      fold(`terms-${index}`, title, h("div", { class: "settings" }, terms.map(term)))),
    cardError("terms"),
  );
}

export function editor() {
  const suggest = (id, rows) =>
    h("datalist", { id }, rows.slice(0, MOST_SUGGESTED).map(({ name }) => h("option", { value: name })));
  return [
    h("div", { id: "tables" }, thingsCard(), h("div", {}, peopleCard(), rulesCard(), termsCard())),
    suggest("thing-names", question().things),
    suggest("people-names", question().people),
  ];
}
