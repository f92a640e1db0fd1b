// The cards of the question: things, people, rules and the rest.

import { arrows, bullets, button, byId, checkbox, focusOn, fold, h, hint, input, saveFile, select, setting } from "./dom.js";
import { editOrder, takeBox } from "./importing.js";
import { cardError, control, errorBox, part } from "./parts.js";
import { edit, editRow, hasAnswered, namesOf, question, removeRows, withRules } from "./question.js";
import { ask, boxes, change, show, showIn, state, typeIn, view } from "./store.js";
import { counted, listed, soleMatch, WORDS } from "./words.js";

const MOST_SUGGESTED = 1000;
const RULES_SHOWN_AT_FIRST = 50;

function card(id, title, size, ...content) {
  const heading = h("h2", { id: `${id}-title`, tabindex: "-1" }, title, " ", size && h("small", {}, size));
  return h("section", { id, class: "card own", "aria-labelledby": `${id}-title` }, heading, content);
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

/** A column of typed cells. An `isFurther` one shows when it is asked for or in use. */
function typedColumn(table, field, title, kind, isFurther = false) {
  const words = field === "name" ? "Name" : title;
  const cell = (row) => {
    const id = `${table}-${row.id}-${field}`;
    const set = (text) => editRow(table, row.id, `Changed a ${words.toLowerCase()}`, { [field]: text.trim() }, id);
    return [input(row[field], set, control(id, `${words} of ${row.name || "this row"}`)),
      field === "entitlement" && h("small", {}, view.review?.shares?.[row.id])];
  };
  const isShown = !isFurther || view[`${table}Columns`] || question()[table].some((row) => field in row);
  return isShown && { title, kind, cell };
}

const columnsToggle = (table, words) => question()[table].length > 0 &&
  checkbox(words, view[`${table}Columns`], (isOn) => show({ [`${table}Columns`]: isOn }), `${table}-columns`);

/** The things or the people. A column has a `title`, a `kind` and a `cell` for each row. */
function table(name, label, noun, given, below = () => null) {
  const title = h("span", { class: "unseen" }, "Remove");
  const columns = [...given.filter(Boolean), { title, kind: "remove", cell: (row) => remover(name, row, row.name) }];
  const head = h("tr", {}, columns.map(({ title, kind }) => h("th", { scope: "col", class: kind }, title)));
  const line = (row) => {
    const opened = below(row);
    return [h("tr", { key: row.id }, columns.map(({ kind, cell }) => h("td", { class: kind }, cell(row)))),
      opened && h("tr", { key: "opened" }, h("td", { colspan: columns.length }, opened))];
  };
  return part(name, question()[name], noun, (rows) => rows.length > 0 &&
    h("table", { "aria-label": label }, h("thead", {}, head), h("tbody", {}, rows.map(line))));
}

function thingsCard() {
  const { things, order } = question();
  const column = (...details) => typedColumn("things", ...details);
  const further = [column("places", "Places", "count", true), column("weight", "Weight", "count", true)];
  return card("things", "Things", things.length > 0 && counted(things.length, "thing"),
    table("things", "Things", "a thing", [column("name", "Thing"), column("value", "Value", "amount"), ...further]),
    things.length > 0 && view.review?.total && hint(view.review.total),
    further.some(Boolean) &&
      hint("Places: how many people can have it. Weight: how much it counts when missed. A negative value is a debt."),
    columnsToggle("things", "Set places and weights"),
    order && h("div", { id: "order" },
      h("h3", {}, "Which is better"),
      bullets(view.review?.order ?? [], { class: "sample" }),
      h("p", { class: "buttons" }, button("Change the comparisons", editOrder, { id: "order-edit" }),
        button("Remove them", () => edit("Removed the comparisons", { order: null }))),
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
    const refuse = (message) => showIn("errors", "list", { message });
    if (!found) return refuse("Type enough of one thing’s name to tell it from the others.");
    if (tiers.flat().includes(found.id)) return refuse(`${found.name} is on the list already.`);
    type("");
    set([...tiers, [found.id]]);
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
  const isAwaited = judged === "own" || people.some(hasAnswered);
  const silent = isAwaited ? people.filter((person) => !hasAnswered(person)) : [];
  const column = (...details) => typedColumn("people", ...details);
  const further = [column("entitlement", "Share", "count", true), column("advance", "Advance", "advance", true)];
  const lists = { title: "List", kind: "answer", cell: (person) => listButton(person, isAwaited) };
  const judge = (way) => edit("Changed how people are judged", { judged: way });
  const withoutWishes = () => {
    const filled = people.map((person) => (hasAnswered(person) ? person : { ...person, list: [] }));
    edit(`${listed(silent.map(({ name }) => name))} will take part with no wishes`, { people: filled });
  };
  return card("people", "People", people.length > 0 && counted(people.length, "person", "people"),
    table("people", "People", "a person", [column("name", "Person"), ...further, lists],
      (person) => view.openList === person.id && listEditor(person)),
    silent.length > 0 && h("p", { id: "silent", class: "note" },
      `No list yet from ${listed(silent.map(({ name }) => name))}. `,
      judged === "own" && button("Go on without their wishes", withoutWishes, { class: "link" }),
    ),
    further.some(Boolean) &&
      hint("Share: such as 60%, or 2 for a double share. Advance: money that they have had already."),
    columnsToggle("people", "Set unequal shares, or what someone has had already"),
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

function ruleRow({ rule, index }) {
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
  const add = () => {
    view.wanted = `rules-${question().next}-person`;
    edit("Added a rule", withRules(question(), [{ kind: WORDS.rules[0].key }]));
    focusOn(view.wanted);
  };
  const release = () => removeRows("rules", agreed.map(({ id }) => id), "Released what was agreed");
  return card("rules", "Rules", "Optional",
    part("rules", searchable, "a rule", (rows) => rows.map(ruleRow), RULES_SHOWN_AT_FIRST),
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
