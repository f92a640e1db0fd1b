// Starting a solve, showing its progress, and stopping it.

import { byId } from "./dom.js";
import { get, post, Refusal } from "./server.js";

const POLL_MILLISECONDS = { first: 30, slowest: 400 };
let running = null;
let stopWanted = false;
let interrupt = () => {};

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Resolves to the finished solve and its address. `prepare` gives the form, once it is read. */
export async function solve(prepare) {
  stopWanted = false;
  showProgress({ seconds: 0, time_limit: 1, progress: "Reading the preferences…" });
  byId("progress").hidden = false;
  byId("progress").focus();
  try {
    const stopped = new Promise((_, reject) => {
      interrupt = () => reject(new Refusal({ message: "Stopped before anything was divided." }));
    });
    const data = await Promise.race([prepare(), stopped]);
    running = (await post("solves", data)).address;
    for (let wait = POLL_MILLISECONDS.first; ; wait *= 2) {
      const state = await (stopWanted ? post(`${running}/stop`) : get(running));
      if (state.finished) return { ...state, address: running };
      showProgress(state);
      await pause(Math.min(wait, POLL_MILLISECONDS.slowest));
    }
  } finally {
    running = null;
    byId("progress").hidden = true;
  }
}

function showProgress({ seconds, time_limit: limit, progress }) {
  Object.assign(byId("elapsed"), { max: limit, value: seconds });
  byId("clock").textContent = seconds >= 1 ? `${Math.floor(seconds)} s of at most ${limit} s` : "";
  const text = stopWanted ? "Stopping…" : progress;
  // A screen reader would repeat the line each time that it is set.
  if (byId("best").textContent !== text) byId("best").textContent = text;
}

byId("stop").addEventListener("click", (event) => {
  // The button appears where Divide was, in time for the second half of a double click.
  if (event.detail > 1) return;
  stopWanted = true;
  interrupt();
  byId("stop").dispatchEvent(new Event("stopped"));
  byId("best").textContent = "Stopping…";
});

// Nobody could see the result of a closed tab, and its solve would hold up the next.
addEventListener("pagehide", () => running && navigator.sendBeacon(`${running}/stop`));
