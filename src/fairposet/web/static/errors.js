// Each error is shown beside the control that it is about.

import { byId, element, unfold } from "./dom.js";
import { Refusal } from "./server.js";

const isShown = (control) => !control.closest("[hidden]");

function goTo(control) {
  unfold(control);
  const inner = control.querySelector(":is(select, input):not([type=hidden])");
  (inner ?? control).focus();
}

function pointAt(control, line) {
  control.dispatchEvent(new CustomEvent("pointat", { detail: line }));
}

function shortcut(text, action) {
  return element("button", { type: "button", className: "small", onclick: action }, text);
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
    ...(line ? [shortcut(`Show line ${line}`, () => pointAt(control, line))] : []),
    ...remedies.map(({ label, field }) => shortcut(`Go to “${label}”`, () => goTo(byId(field)))),
  );
  if (control.matches("input, textarea")) control.setAttribute("aria-invalid", "true");
  unfold(box);
  if (!moveThere) return;
  if (line) pointAt(control, line);
  else if (isShown(control)) goTo(control);
  box.scrollIntoView({ block: "nearest" });
}

export function clearError(field) {
  byId(`${field}-error`)?.replaceChildren();
  byId(field)?.removeAttribute("aria-invalid");
}

export function clearErrors() {
  for (const box of document.querySelectorAll(".error")) clearError(box.id.replace(/-error$/, ""));
}
