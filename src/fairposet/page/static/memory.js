// What the browser keeps: each tab's work, and for a new tab the latest of any.

const STORE = "work";
const KEPT_TABS = 5;
const TAB_KEY = "fairposet tab";

const answerOf = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

let database = null;
let tab = null;

const store = (mode) => database.transaction(STORE, mode).objectStore(STORE);

/** Resolves to the work that was kept, if any. It rejects where the browser keeps nothing. */
export async function recall() {
  const opening = indexedDB.open("fairposet questions");
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "tab" });
  database = await answerOf(opening);
  tab = sessionStorage.getItem(TAB_KEY) ?? `${Date.now()} ${Math.random()}`;
  sessionStorage.setItem(TAB_KEY, tab);
  const kept = (await answerOf(store().getAll())).sort((one, other) => other.time - one.time);
  const own = kept.find((entry) => entry.tab === tab);
  for (const entry of kept.slice(KEPT_TABS)) if (entry !== own) store("readwrite").delete(entry.tab);
  return (own ?? kept[0])?.work;
}

function write(change) {
  if (!tab) return Promise.resolve();
  const writing = store("readwrite");
  change(writing);
  // At once, since a reload drops a transaction that is still open.
  writing.transaction.commit();
  return new Promise((resolve, reject) => {
    writing.transaction.oncomplete = resolve;
    writing.transaction.onabort = reject;
  });
}

export const remember = (work) => write((writing) => writing.put({ tab, time: Date.now(), work }));

export const forget = () => write((writing) => writing.clear());
