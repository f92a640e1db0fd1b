// A box that takes typed text, or files in its place.

import { announceChange, button, byId, element, unfold } from "./dom.js";
import { clearError, showError } from "./errors.js";
import { Refusal } from "./server.js";

const { uploadBytes, tooLarge } = document.body.dataset;

/** Copies, because a browser refuses to send a file that has changed since it was chosen. */
async function copyOf(file) {
  const refusal = (why) => new Refusal({ message: `${file.name} ${why}` });
  if (file.size > Number(uploadBytes)) throw refusal(`is too large. ${tooLarge}`);
  try {
    return new File([await file.arrayBuffer()], file.name);
  } catch {
    throw refusal("cannot be opened. Choose a file, not a folder.");
  }
}

/** Hand `take` the files that are chosen with the opener's picker, or dropped on the zone. */
export function receiveFiles(field, opener, zone, take) {
  const picker = byId(`${field}-file`);

  async function receive(files) {
    clearError(field);
    try {
      if (files.length) await take(await Promise.all(files.map(copyOf)));
    } catch (error) {
      showError(error, { fallback: field, moveThere: true });
    }
  }

  opener.addEventListener("click", () => picker.click());
  picker.addEventListener("input", (event) => event.stopPropagation());
  picker.addEventListener("change", async () => {
    await receive([...picker.files]);
    // Otherwise choosing the same file again, once it is mended, would go unnoticed.
    picker.value = "";
  });
  zone?.addEventListener("dragover", (event) => {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
  });
  zone?.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    receive([...event.dataTransfer.files]);
  });
}

export class Source {
  files = [];
  take = (files) => this.use(files.slice(0, 1));
  #numberedLines = 0;
  #frame = 0;

  constructor(field, dropZone) {
    this.field = field;
    this.area = byId(field);
    const box = this.area.closest(".source");
    const part = (name) => box.querySelector(`.${name}`);
    this.editor = part("editor");
    this.gutter = part("gutter");
    this.chosen = part("chosen");
    this.opener = part("upload");

    receiveFiles(field, this.opener, dropZone ?? box, (files) => this.take(files));
    this.area.addEventListener("input", () => {
      // Text that is inserted at once can raise an event for each of its lines.
      cancelAnimationFrame(this.#frame);
      this.#frame = requestAnimationFrame(() => this.#numberLines());
    });
    this.area.addEventListener("scroll", () => (this.gutter.scrollTop = this.area.scrollTop));
    this.area.addEventListener("pointat", (event) => this.#selectLine(event.detail));
    this.#numberLines();
  }

  get isEmpty() {
    return !this.files.length && !this.area.value.trim();
  }

  get state() {
    return { text: this.area.value, files: this.files };
  }

  addTo(data) {
    for (const part of this.files.length ? this.files : [this.area.value]) {
      data.append(this.field, part);
    }
    return data;
  }

  fill({ text = "", files = [] } = {}) {
    this.area.value = text;
    this.area.setSelectionRange(0, 0);
    this.use(files);
  }

  use(files) {
    this.files = files;
    this.editor.hidden = files.length > 0;
    this.chosen.hidden = !files.length;
    this.chosen.replaceChildren(...files.map((file) => this.#entry(file)));
    clearError(this.field);
    announceChange(this.area);
  }

  #entry(file) {
    const remove = button("Remove the file", () => {
      this.use(this.files.filter((other) => other !== file));
      (this.files.length ? this.opener : this.area).focus();
    });
    remove.setAttribute("aria-label", `Remove the file ${file.name}`);
    return element("li", {}, element("b", { className: "filename" }, file.name), remove);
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
