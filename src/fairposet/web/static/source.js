// A box that takes typed text, or a file in its place.

import { announceChange, byId, unfold } from "./dom.js";
import { clearError, showError } from "./errors.js";
import { Refusal } from "./server.js";

const { uploadBytes, tooLarge } = document.body.dataset;

export class Source {
  #file = null;
  #numberedLines = 0;
  #frame = 0;

  constructor(field) {
    this.field = field;
    this.area = byId(field);
    this.box = this.area.closest(".source");
    const part = (name) => this.box.querySelector(`.${name}`);
    this.editor = part("editor");
    this.gutter = part("gutter");
    this.chosen = part("chosen");
    this.filename = part("filename");

    const picker = this.box.querySelector("input[type=file]");
    part("upload").addEventListener("click", () => picker.click());
    picker.addEventListener("input", (event) => event.stopPropagation());
    picker.addEventListener("change", async () => {
      await this.#take(picker.files[0]);
      // Otherwise choosing the same file again, once it is mended, would go unnoticed.
      picker.value = "";
    });
    part("remove").addEventListener("click", () => {
      this.#use(null);
      this.area.focus();
    });
    this.box.addEventListener("dragover", (event) => {
      if (event.dataTransfer.types.includes("Files")) event.preventDefault();
    });
    this.box.addEventListener("drop", (event) => {
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      this.#take(event.dataTransfer.files[0]);
    });
    this.area.addEventListener("input", () => {
      // Text that is inserted at once can raise an event for each of its lines.
      cancelAnimationFrame(this.#frame);
      this.#frame = requestAnimationFrame(() => this.#numberLines());
    });
    this.area.addEventListener("scroll", () => (this.gutter.scrollTop = this.area.scrollTop));
    this.area.addEventListener("pointat", (event) => this.#selectLine(event.detail));
    this.#numberLines();
  }

  get hasFile() {
    return Boolean(this.#file);
  }

  get isEmpty() {
    return !this.#file && !this.area.value.trim();
  }

  addTo(data) {
    data.set(this.field, this.#file ?? this.area.value);
    return data;
  }

  type(text) {
    this.area.value = text;
    this.area.setSelectionRange(0, 0);
    this.#use(null);
  }

  async #take(file) {
    if (!file) return;
    const refuse = (message) => showError(new Refusal({ message, field: this.field }));
    if (file.size > Number(uploadBytes)) return refuse(`${file.name} is too large. ${tooLarge}`);
    try {
      // A copy, because a browser refuses to send a file that has changed since it was chosen.
      this.#use(new File([await file.arrayBuffer()], file.name));
    } catch {
      refuse(`${file.name} cannot be opened. Choose a file, not a folder.`);
    }
  }

  #use(file) {
    this.#file = file;
    this.editor.hidden = Boolean(file);
    this.chosen.hidden = !file;
    this.filename.textContent = file?.name ?? "";
    clearError(this.field);
    announceChange(this.area);
  }

  #numberLines() {
    const count = this.area.value.split("\n").length;
    if (count === this.#numberedLines) return;
    this.#numberedLines = count;
    this.gutter.textContent = Array.from({ length: count }, (_, index) => index + 1).join("\n");
    this.gutter.scrollTop = this.area.scrollTop;
  }

  #selectLine(number) {
    const lines = this.area.value.split("\n");
    const start = lines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
    unfold(this.area);
    this.area.focus();
    this.area.setSelectionRange(start, start + (lines[number - 1] ?? "").length);
    const lineHeight = parseFloat(getComputedStyle(this.area).lineHeight);
    this.area.scrollTop = (number - 1) * lineHeight - this.area.clientHeight / 2;
  }
}
