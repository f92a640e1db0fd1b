// The way to the engine when it runs behind `fairposet serve`.

const NO_ANSWER =
  "fairposet does not answer. Start it again with “fairposet serve”, then try again. " +
  "Your work is still here.";

/** Resolves to the engine's answer. `signal` asks it to stop, and to answer with what it has. */
export async function call(name, payload, { onProgress, signal } = {}) {
  const job = crypto.randomUUID();
  const stop = () => fetch(`stop/${job}`, { method: "POST" }).catch(() => {});
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`call/${name}/${job}`, { method: "POST", headers, body: JSON.stringify(payload) });
    if (!response.ok) return await response.json();
    if (signal?.aborted) stop();
    signal?.addEventListener("abort", stop);
    for await (const line of linesOf(response)) {
      const { progress, answer } = JSON.parse(line);
      if (answer) return answer;
      onProgress?.(progress);
    }
  } catch (cause) {
    throw new Error(NO_ANSWER, { cause });
  } finally {
    signal?.removeEventListener("abort", stop);
  }
  throw new Error(NO_ANSWER);
}

async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = chunk.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    yield* lines;
  }
}

/** This engine is up before the page is. */
export const watchEngine = (listener) => listener(null);
