// Describing the page as plain objects, and bringing the document into line with them.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter(Boolean);

/** An element. Strings among the children become text, never markup, and falsy ones nothing. */
export const h = (tag, props, ...children) => ({ tag, props: props ?? {}, children: present(children) });

export const button = (label, onclick, props = {}) => h("button", { type: "button", onclick, ...props }, label);

export const hint = (...content) => h("p", { class: "hint" }, content);

export const bullets = (lines, props) => lines.length > 0 && h("ul", props, lines.map((line) => h("li", {}, line)));

export const fold = (id, title, ...content) => h("details", { id }, h("summary", {}, title), content);

/** `choices` are pairs of a value and its words. */
export function select(choices, value, choose, props = {}) {
  const options = choices.map(([choice, words]) => h("option", { value: choice }, words));
  return h("select", { ...props, value, onchange: ({ target }) => choose(target.value) }, options);
}

export function input(value, change, { tag = "input", ...props } = {}) {
  const oninput = ({ target }) => change(target.value);
  return h(tag, { autocomplete: "off", spellcheck: "false", ...props, value: value ?? "", oninput });
}

export function checkbox(label, checked, change, id) {
  const onchange = ({ target }) => change(target.checked);
  return h("label", { class: "choice" }, h("input", { type: "checkbox", id, checked, onchange }), label);
}

/** A labelled list or box, for one of the controls that the engine describes. */
export function setting(id, { label, choices, help }, value, change, props = {}) {
  const given = { id, "aria-describedby": help && `${id}-help`, ...props };
  const control = choices.length
    ? select(choices, value ?? choices[0][0], change, given)
    : input(value, change, given);
  const aside = help && h("p", { class: "hint", id: `${id}-help` }, help);
  return h("div", { class: "setting", key: `setting ${id}` }, h("label", { for: id }, label), control, aside);
}

/** Arrows that move the entry at `index` among `entries`. */
export function arrows(id, name, entries, index, change) {
  return [["↑", -1, "up"], ["↓", 1, "down"]].map(([sign, step, way]) => {
    const isPossible = index + step in entries;
    const move = () =>
      isPossible && change(entries.with(index, entries[index + step]).with(index + step, entries[index]));
    const props = { id: `${id}-${way}`, "aria-label": `Move ${name} ${way}`, "aria-disabled": String(!isPossible) };
    return button(sign, move, { class: "icon", ...props });
  });
}

const keyOf = (child) => (child.tag ? `${child.tag} ${child.props.key ?? child.props.id ?? ""}` : "text");

/** Nodes are reused by their tag and key, so the focus, the caret and open folds stay. */
export function patch(parent, children) {
  const spare = new Map();
  for (const node of parent.childNodes) {
    if (!spare.has(node.patchKey)) spare.set(node.patchKey, []);
    spare.get(node.patchKey).push(node);
  }
  const nodes = present(children).map((child) => {
    const fresh = () => (child.tag ? document.createElement(child.tag) : new Text());
    const node = spare.get(keyOf(child))?.shift() ?? fresh();
    node.patchKey = keyOf(child);
    if (child.tag) update(node, child);
    else if (node.data !== child) node.data = child;
    return node;
  });
  for (const node of [...spare.values()].flat()) node.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function update(node, { props, children }) {
  const before = node.patchProps ?? {};
  node.patchProps = props;
  if (props.html === undefined) patch(node, children);
  for (const name of Object.keys({ ...before, ...props })) {
    const value = props[name];
    if (name === "value") setValue(node, value ?? "");
    else if (name === "checked") node.checked = Boolean(value);
    // A handler that happened to return false would cancel its event.
    else if (name.startsWith("on")) node[name] = value ? (event) => void value(event) : null;
    else if (value === before[name] || name === "key") continue;
    // The engine has escaped every name in it.
    else if (name === "html") node.innerHTML = value ?? "";
    else if (name === "colour") node.style.setProperty("--colour", value);
    else if (value || value === 0) node.setAttribute(name, value === true ? "" : value);
    else node.removeAttribute(name);
  }
}

/** Names are kept trimmed, which must not take away a space that is being typed. */
function setValue(node, value) {
  const isBeingTyped = node === document.activeElement && node.value.trim() === value;
  if (node.tagName === "OPTION") node.setAttribute("value", value);
  else if (node.value !== value && !isBeingTyped) node.value = value;
}

export function focusOn(id) {
  const node = byId(id);
  for (let outer = node?.closest("details"); outer; outer = outer.parentElement.closest("details")) {
    outer.open = true;
  }
  node?.focus();
}

export function saveFile(base64, name) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
