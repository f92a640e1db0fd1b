// Reading the preferences while they are typed, to say what was understood.

import { hasRoles, listColumns } from "./columns.js";
import { byId, element, offer } from "./dom.js";
import { clearError, showError } from "./errors.js";
import { usePeopleFromFile } from "./people.js";
import { post, Refusal } from "./server.js";

const PAUSE_MILLISECONDS = 600;

export class Preview {
  #timer = null;
  #version = 0;
  #reading = Promise.resolve();

  constructor(form, source) {
    this.form = form;
    this.source = source;
  }

  soon() {
    this.#version += 1;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.settle(), PAUSE_MILLISECONDS);
  }

  /** Resolves once the list of columns fits what was typed. */
  settle() {
    if (this.#timer !== null) {
      clearTimeout(this.#timer);
      this.#timer = null;
      const version = this.#version;
      this.#reading = this.#reading.then(() => this.#read(version));
    }
    return this.#reading;
  }

  async #read(version) {
    if (version !== this.#version) return;
    if (this.source.isEmpty) {
      listColumns([]);
      return show({});
    }
    byId("understood").setAttribute("aria-busy", "true");
    const data = this.source.addTo(new FormData(this.form));
    const reading = await post("read", data).catch((error) => ({ error }));
    if (version !== this.#version) return;
    if (reading.columns && listColumns(reading.columns)) return this.#read(version);
    show(reading);
  }
}

function show({ summary = "", notices = [], items = [], agents = [], question, error }) {
  const lines = [question ?? summary, ...notices].filter(Boolean);
  byId("understood").replaceChildren(...lines.map((line) => element("p", {}, line)));
  byId("understood").removeAttribute("aria-busy");
  byId("understood").classList.toggle("asks", Boolean(question));
  offer(byId("item-names"), items);
  usePeopleFromFile(agents);
  if (question || hasRoles()) byId("columns-fold").open = true;
  clearError("preferences");
  if (error) showError(new Refusal({ ...error, message: error.message, field: "preferences" }));
}
