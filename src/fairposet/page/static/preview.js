// Reading the preferences while they are typed, to say what was understood.

import { hasRoles, listColumns } from "./columns.js";
import { byId, element, offer } from "./dom.js";
import { clearError, noteNodes, showError } from "./errors.js";
import { usePeopleFromFile } from "./people.js";
import { formData, sources } from "./question.js";
import { post, Refusal } from "./server.js";

const PAUSE_MILLISECONDS = 500;
const FIELDS_READ = ["preferences", "add", "values", "weights"];
let timer = null;
let isStale = false;
let reading = Promise.resolve();
let underWay = new AbortController();

/** The server drops a reading that the page no longer waits for. */
export function abandonPreview() {
  underWay.abort();
  clearTimeout(timer);
  isStale ||= byId("understood").hasAttribute("aria-busy");
  byId("understood").removeAttribute("aria-busy");
}

export function previewSoon() {
  abandonPreview();
  isStale = true;
  timer = setTimeout(settlePreview, PAUSE_MILLISECONDS);
}

/** Resolves once the list of columns fits what was typed. */
export function settlePreview() {
  clearTimeout(timer);
  if (isStale) {
    isStale = false;
    underWay = new AbortController();
    reading = read(underWay.signal);
  }
  return reading;
}

async function read(signal) {
  if (sources.preferences.isEmpty) {
    listColumns();
    return show({});
  }
  byId("understood").setAttribute("aria-busy", "true");
  const answer = await post("read", formData(), signal).catch((error) => ({ error }));
  if (signal.aborted) return;
  if (answer.columns && listColumns(answer)) return read(signal);
  show(answer);
}

function show(answer) {
  const { summary, order = [], values, notes, items = [], question, error, errors = [] } = answer;
  // An added item's error is mended with the help of the names.
  if (error?.field !== "add") {
    offer(byId("item-names"), items);
    usePeopleFromFile(answer);
  }
  const line = (text, className) => (text ? [element("p", { className }, text)] : []);
  const chains = order.map((chain) => element("li", {}, chain));
  byId("understood").replaceChildren(
    ...line(summary, "summary"),
    ...(chains.length ? [element("ul", { className: "order" }, ...chains)] : []),
    ...line(values, "hint"),
    element("div", { className: "notes" }, ...line(question, ""), ...noteNodes(notes)),
  );
  byId("understood").removeAttribute("aria-busy");
  byId("add-item").hidden = !summary && !byId("add").children.length;
  const wantsColumns = error?.remedies.some(({ field }) => field === "columns");
  if (question || wantsColumns || hasRoles()) byId("columns-fold").open = true;
  FIELDS_READ.forEach(clearError);
  for (const each of error ? [error] : errors) {
    const field = FIELDS_READ.includes(each.field) ? each.field : "preferences";
    showError(new Refusal({ ...each, message: each.message, field }));
  }
}
