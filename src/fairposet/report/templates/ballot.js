"use strict";

const EDGE_PIXELS = 70;
const SCROLL_PIXELS = 10;
const byId = (id) => document.getElementById(id);
const [nameBox, pool, list] = ["name", "pool", "list"].map(byId);
const items = [...document.querySelectorAll("[data-typed]")].map((node) =>
  makeItem(node.textContent, node.dataset.typed),
);
const draftKey = `fairposet ballot ${location.pathname}`;
let ranked = [];
const earlier = [];

function makeItem(label, typed) {
  const chip = Object.assign(document.createElement("button"), { type: "button", tabIndex: -1 });
  chip.textContent = label;
  const row = byId("row").content.firstElementChild.cloneNode(true);
  const place = row.querySelector(".place");
  const item = { label, typed, chip, row, place };
  row.querySelector(".label").textContent = label;
  place.setAttribute("aria-label", `Place of ${label}`);
  place.addEventListener("focus", () => place.select());
  place.addEventListener("change", () => move(item, parseInt(place.value, 10) - 1));
  for (const arrow of row.querySelectorAll("button")) {
    const step = Number(arrow.dataset.step);
    arrow.setAttribute("aria-label", `Move ${label} ${step < 0 ? "up" : "down"}`);
    arrow.addEventListener("click", () => move(item, ranked.indexOf(item) + step));
  }
  row.querySelector(".handle").addEventListener("pointerdown", (event) => drag(item, event));
  chip.addEventListener("click", () => toggle(item));
  chip.addEventListener("focus", () => makeTabStop(chip));
  return item;
}

// Every opening has its own order, so that no item gains from standing first.
function shuffled(sequence) {
  const keyed = sequence.map((entry) => [Math.random(), entry]);
  return keyed.sort(([one], [other]) => one - other).map(([, entry]) => entry);
}

// The list

function change(next, news, { undoable = true } = {}) {
  if (undoable) earlier.push(ranked);
  ranked = next;
  show(news);
}

function toggle(item) {
  if (ranked.includes(item)) {
    change(ranked.filter((other) => other !== item), `Took off ${item.label}`);
  } else {
    change([...ranked, item], `No. ${ranked.length + 1}: ${item.label}`);
  }
  byId("find").value = "";
  filter();
}

function move(item, wanted, options) {
  const from = ranked.indexOf(item);
  const to = Number.isNaN(wanted) ? from : Math.max(0, Math.min(wanted, ranked.length - 1));
  if (to === from) {
    item.place.value = from + 1;
    return;
  }
  const next = ranked.filter((other) => other !== item);
  next.splice(to, 0, item);
  // The rows that it passes are the ones that move, so it keeps the focus and the finger.
  if (to < from) item.row.after(...ranked.slice(to, from).map(({ row }) => row));
  else item.row.before(...ranked.slice(from + 1, to + 1).map(({ row }) => row));
  change(next, `No. ${to + 1}: ${item.label}`, options);
}

function drag(item, start) {
  start.preventDefault();
  start.target.setPointerCapture(start.pointerId);
  item.row.classList.add("dragged");
  const before = ranked;
  const ended = new AbortController();
  let y = start.clientY;

  function follow() {
    const isAbove = ({ row }) => {
      const box = row.getBoundingClientRect();
      return box.top + box.height / 2 < y;
    };
    move(item, ranked.filter((other) => other !== item && isAbove(other)).length, { undoable: false });
  }

  function scrollAtTheEdges() {
    if (ended.signal.aborted) return;
    const { top, bottom } = list.getBoundingClientRect();
    const isUp = y < Math.min(EDGE_PIXELS, start.clientY) && top < EDGE_PIXELS;
    const low = innerHeight - EDGE_PIXELS;
    const isDown = y > Math.max(low, start.clientY) && bottom > low;
    if (isUp || isDown) {
      scrollBy(0, isUp ? -SCROLL_PIXELS : SCROLL_PIXELS);
      follow();
    }
    requestAnimationFrame(scrollAtTheEdges);
  }

  const on = (type, action) => addEventListener(type, action, { signal: ended.signal });
  on("pointermove", (event) => {
    y = event.clientY;
    follow();
  });
  for (const type of ["pointerup", "pointercancel"]) {
    on(type, () => {
      ended.abort();
      item.row.classList.remove("dragged");
      if (ranked !== before) earlier.push(before);
    });
  }
  scrollAtTheEdges();
}

function show(news) {
  const places = new Map(ranked.map((item, index) => [item, index + 1]));
  for (const item of items) {
    item.chip.dataset.place = item.place.value = places.get(item) ?? "";
    item.chip.setAttribute("aria-pressed", places.has(item));
    if (!places.has(item)) item.row.remove();
  }
  ranked.forEach(({ row }, index) => {
    if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
  });
  const left = items.length - ranked.length;
  byId("status").textContent = `${ranked.length} of ${items.length} chosen\n${news}`;
  byId("undo").setAttribute("aria-disabled", !earlier.length);
  byId("rest").textContent = restSentence(left);
  showText();
}

function restSentence(left) {
  if (!ranked.length) return "Nothing is chosen yet.";
  return left ? `What you have not chosen (${left} of ${items.length}) counts as not wanted.` : "";
}

// Finding an item

const visibleChips = () => [...pool.children].filter((chip) => !chip.hidden);
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();

// The items are one stop for Tab, which would otherwise need a press for each.
function makeTabStop(stop) {
  for (const { chip } of items) chip.tabIndex = chip === stop ? 0 : -1;
}

function filter() {
  const wanted = folded(byId("find").value);
  for (const { chip, label } of items) chip.hidden = !folded(label).includes(wanted);
  const chips = visibleChips();
  if (!chips.some((chip) => chip.tabIndex === 0)) makeTabStop(chips[0]);
}

byId("find").addEventListener("input", filter);
byId("find").addEventListener("keydown", ({ key, target }) => {
  if (key !== "Enter" || !target.value.trim()) return;
  const found = items.filter((item) => !item.chip.hidden && !ranked.includes(item));
  const exact = found.find(({ label }) => folded(label) === folded(target.value));
  if (exact || found.length === 1) toggle(exact ?? found[0]);
  else found[0]?.chip.focus();
});

pool.addEventListener("keydown", (event) => {
  const chips = visibleChips();
  const across = getComputedStyle(pool).gridTemplateColumns.split(" ").length;
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -across, ArrowDown: across }[event.key];
  if (!step) return;
  event.preventDefault();
  chips[chips.indexOf(event.target) + step]?.focus();
});

// The text to send

const personName = () => nameBox.value.normalize("NFC").replace(/[\s\p{Cc}]+/gu, " ").trim();

function listText() {
  const name = personName();
  const isPlain = /^[\p{L}\p{N}]+( [\p{L}\p{N}]+)*$/u.test(name);
  const steps = ranked.map(({ typed }) => typed);
  return `${isPlain ? name : `"${name.replaceAll('"', '""')}"`}: ${steps.join(" > ")}\n`;
}

function showText() {
  byId("text").hidden = !personName() || !ranked.length;
  byId("text").value = listText();
  byId("outcome").textContent = "";
  withStorage((storage) => {
    const draft = { name: nameBox.value, ranked: ranked.map(({ typed }) => typed) };
    storage.setItem(draftKey, JSON.stringify(draft));
  });
}

// The tab's own storage, so that the next person at this computer does not find the list.
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

function isComplete() {
  if (personName() && ranked.length) return true;
  const lacking = personName() ? "Choose at least one item first." : "Give your name first.";
  byId("outcome").textContent = lacking;
  if (personName()) return false;
  nameBox.setCustomValidity(lacking);
  nameBox.reportValidity();
  return false;
}

byId("save").addEventListener("click", () => {
  if (!isComplete()) return;
  const href = URL.createObjectURL(new Blob([listText()], { type: "text/plain;charset=utf-8" }));
  const download = `ranking-${personName().replace(/[^\p{L}\p{N}\p{M}]+/gu, "-").slice(0, 40)}.txt`;
  Object.assign(document.createElement("a"), { href, download }).click();
  byId("outcome").textContent = `Look for ${download} among your downloads, and send it back.`;
});

byId("copy").addEventListener("click", async () => {
  if (!isComplete()) return;
  let isCopied = true;
  try {
    await navigator.clipboard.writeText(listText());
  } catch {
    byId("text").select();
    isCopied = document.execCommand("copy");
  }
  byId("outcome").textContent = isCopied
    ? "Copied. Paste it into a message."
    : "Copy the text below, and paste it into a message.";
});

byId("restart").addEventListener("click", () => change([], "Undo brings your list back"));
byId("undo").addEventListener("click", () => {
  if (earlier.length) change(earlier.pop(), "Undone", { undoable: false });
});
nameBox.addEventListener("input", () => {
  nameBox.setCustomValidity("");
  showText();
});

const draft = withStorage((storage) => JSON.parse(storage.getItem(draftKey)));
const byTyped = new Map(items.map((item) => [item.typed, item]));
nameBox.value = draft?.name ?? "";
ranked = (draft?.ranked ?? []).map((typed) => byTyped.get(typed)).filter(Boolean);
pool.append(...shuffled(items).map(({ chip }) => chip));
byId("by-hand").remove();
document.querySelector("main").hidden = false;
filter();
show(ranked.length ? "" : "Start with your favourite");
