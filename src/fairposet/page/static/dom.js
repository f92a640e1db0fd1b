export const byId = (id) => document.getElementById(id);

/** Strings among the children become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const fromTemplate = (id) => byId(id).content.firstElementChild.cloneNode(true);

/** Tell the form of a change that a script made. */
export function announceChange(node) {
  node.dispatchEvent(new Event("input", { bubbles: true }));
}

/** The row's button removes it, and hands the focus to the button that adds one. */
export function appendRow(rows, row, adder) {
  row.querySelector("button").addEventListener("click", () => {
    row.remove();
    adder.focus();
    announceChange(rows);
  });
  rows.append(row);
  return row;
}

export function unfold(node) {
  for (let fold = node.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
}

export function button(text, onclick, className = "small") {
  return element("button", { type: "button", className, onclick }, text);
}

export function reveal(section) {
  unfold(section);
  section.focus({ preventScroll: true });
  section.scrollIntoView();
}

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function offer(datalist, values) {
  datalist.replaceChildren(...values.map((value) => element("option", { value })));
}
