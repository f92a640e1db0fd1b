// Each error is shown beside the control that it is about.

import { button, byId, element, unfold } from "./dom.js";
import { Refusal } from "./server.js";

const isShown = (control) => !control.closest("[hidden]");

function goTo(control) {
  unfold(control);
  const inner = control.querySelectorAll("select, input:not([type=hidden]), textarea, button");
  ([...inner].find(isShown) ?? control).focus();
}

function pointAt(control, line) {
  control.dispatchEvent(new CustomEvent("pointat", { detail: line }));
}

function shortcuts(remedies) {
  const reachable = remedies.filter(({ field }) => byId(field) && isShown(byId(field)));
  return reachable.map(({ label, field }) => button(`Go to “${label}”`, () => goTo(byId(field))));
}

/** A reader's notices, each with the way to the control that it names. */
export function noteNodes(notes = []) {
  return notes.map(({ message, remedies }) => element("p", {}, message, " ", ...shortcuts(remedies)));
}

/** `moveThere` is for an error that answers a click, and not one found while someone types. */
export function showError(refusal, { moveThere = false, fallback = "solve" } = {}) {
  if (!(refusal instanceof Refusal)) throw refusal;
  const field = byId(`${refusal.field}-error`) ? refusal.field : fallback;
  const box = byId(`${field}-error`);
  const control = byId(field);
  const line = isShown(control) ? refusal.line : null;
  const remedies = refusal.remedies.filter((remedy) => remedy.field !== field);
  box.replaceChildren(
    element("p", {}, refusal.message),
    ...(line ? [button(`Show line ${line}`, () => pointAt(control, line))] : []),
    ...shortcuts(remedies),
  );
  if (control.matches("input, textarea")) control.setAttribute("aria-invalid", "true");
  unfold(box);
  if (!moveThere) return;
  if (line) pointAt(control, line);
  else if (isShown(control)) goTo(control);
  box.scrollIntoView({ block: "nearest" });
}

/** Run the work with the control marked busy, and show a refusal at the field. */
export async function attempt(control, field, work) {
  if (control.hasAttribute("aria-busy")) return;
  control.setAttribute("aria-busy", "true");
  clearError(field);
  try {
    await work();
  } catch (error) {
    showError(error, { fallback: field, moveThere: true });
  } finally {
    control.removeAttribute("aria-busy");
  }
}

export function clearError(field) {
  byId(`${field}-error`)?.replaceChildren();
  byId(field)?.removeAttribute("aria-invalid");
}

export function clearErrors() {
  for (const box of document.querySelectorAll(".error")) clearError(box.id.replace(/-error$/, ""));
}
