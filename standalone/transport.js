// The way to the engine when it runs in this page's own worker. It takes the place of the served
// page's transport.js, and has the same exports.

const TOO_OLD =
  "fairposet could not start in this browser. Open the file in a recent Chrome, Edge, Firefox or " +
  "Safari, or install the fairposet package.";
const CUT_SHORT = "This copy of fairposet is incomplete. Download the file again.";
const CRASHED =
  "This was too much for the browser, so fairposet is starting again. Your work is still here. " +
  "For a job this large, save the question and use the installed fairposet package.";
const CANNOT_STOP =
  "This browser is too old to stop a search early. The best division comes at the time limit.";

const waiting = [];
let running = null;
let worker = null;
let canStop = false;
let state = { text: "Loading fairposet… You can fill in the question meanwhile." };
let listener = () => {};

/** Resolves to the engine's answer. `signal` asks it to stop, and to answer with what it has. */
export function call(name, payload, { onProgress, signal } = {}) {
  return new Promise((resolve, reject) => {
    waiting.push({ name, payload: JSON.stringify(payload), onProgress, signal, resolve, reject });
    next();
  });
}

export function watchEngine(watcher) {
  listener = watcher;
  listener(state);
}

function report(news) {
  listener((state = news));
  next();
}

function next() {
  if (state?.failed) for (const job of waiting.splice(0)) job.reject(new Error(state.text));
  if (state || running || !waiting.length) return;
  const job = (running = waiting.shift());
  if (job.signal?.aborted) return settle(job.reject, new Error("Stopped before it began."));
  job.token = newToken();
  job.signal?.addEventListener("abort", () => running === job && stop());
  worker.postMessage({ call: { name: job.name, payload: job.payload, token: job.token } });
}

/** A busy worker hears no message, but it can see whether this address still leads anywhere. */
const newToken = () => scriptAddress(";");

const scriptAddress = (text) => URL.createObjectURL(new Blob([text], { type: "text/javascript" }));

function stop() {
  URL.revokeObjectURL(running.token);
  worker.postMessage({ stop: true });
  if (!canStop) running.onProgress?.({ ...running.progress, text: CANNOT_STOP });
}

function settle(how, outcome) {
  URL.revokeObjectURL(running.token ?? "");
  running = null;
  how(outcome);
  next();
}

function hear({ data }) {
  if (data.starting) {
    const { step, fraction } = data.starting;
    report({ text: `${step}… You can fill in the question meanwhile.`, fraction });
  } else if (data.ready) {
    canStop = data.ready.canStop;
    performance.mark("ready", { detail: data.ready });
    report(null);
  } else if (data.progress) {
    running.progress = JSON.parse(data.progress);
    if (canStop || !running.signal?.aborted) running.onProgress?.(running.progress);
  } else if (data.answer) {
    settle(running.resolve, JSON.parse(data.answer));
  } else {
    fail(data.failure);
  }
}

function fail(reason) {
  worker?.terminate();
  if (state) return report({ text: `${TOO_OLD} (${reason})`, failed: true });
  start();
  if (running) settle(running.reject, new Error(CRASHED));
}

function start() {
  const pieces = [...document.querySelectorAll("script.engine")].map((piece) => piece.textContent);
  if (!document.getElementById("engine-end")) return report({ text: CUT_SHORT, failed: true });
  report({ text: "Unpacking fairposet… You can fill in the question meanwhile.", fraction: 0.05 });
  try {
    worker = new Worker(scriptAddress(document.getElementById("engine-worker").textContent));
    worker.onmessage = hear;
    worker.onerror = ({ message }) => fail(message);
    worker.postMessage({ start: { pieces, token: newToken() } });
  } catch (error) {
    fail(error.message);
  }
}

if (document.readyState === "loading") addEventListener("DOMContentLoaded", start);
else start();
