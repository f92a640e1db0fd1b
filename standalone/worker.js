// Starts Python from the parts that are packed into the page, and answers one call at a time.

// Pyodide takes a worker that has this function for one that cannot import modules.
const loadScript = importScripts.bind(self);
self.importScripts = undefined;

let engine = null;
let seesTokens = false;
let isToldToStop = false;

const canPause = "Suspending" in WebAssembly;
const announce = (step, fraction) => postMessage({ starting: { step, fraction } });

onmessage = async ({ data }) => {
  try {
    if (data.start) await start(data.start);
    else if (data.call) await answer(data.call);
    else isToldToStop = true;
  } catch (error) {
    console.error(error);
    postMessage({ failure: String(error.message ?? error).trim().split("\n").pop().slice(0, 200) });
  }
};

async function start({ pieces, token }) {
  const files = await unpacked(pieces);
  announce("Starting Python", 0.2);
  if (!WebAssembly.validate(files.get("pyodide.asm.wasm"))) throw new Error("old WebAssembly");
  const headers = { "Content-Type": "application/wasm" };
  self.fetch = async (address) => new Response(files.get(`${address}`.split("/").pop()), { headers });
  const imported = (name) => {
    const source = `${new TextDecoder().decode(files.get(name))}\n//# sourceURL=${name}`;
    return import(`data:text/javascript,${encodeURIComponent(source)}`);
  };
  const { loadPyodide } = await imported("pyodide.mjs");
  const python = await loadPyodide({
    indexURL: "file:///",
    createPyodideModule: (await imported("pyodide.asm.mjs")).default,
    env: { PYTHONPATH: "/site", FAIRPOSET_KERNELS: "interpreted" },
    fsInit(disk) {
      for (const [name, content] of files) {
        if (!name.startsWith("site/")) continue;
        disk.mkdirTree(`/${name.slice(0, name.lastIndexOf("/"))}`);
        disk.writeFile(`/${name}`, content);
      }
    },
  });
  files.clear();
  announce("Loading the solver", 0.5);
  engine = python.pyimport("engine");
  announce("Getting ready", 0.75);
  engine.rehearse();
  seesTokens = isLive(token);
  postMessage({ ready: { canStop: seesTokens || canPause } });
}

/** The pieces are gzip in base64: a line of JSON with each file's size, and then the files. */
async function unpacked(pieces) {
  const packed = new ReadableStream({
    pull: (stream) => (pieces.length ? stream.enqueue(decoded(pieces.shift())) : stream.close()),
  });
  const whole = new Response(packed.pipeThrough(new DecompressionStream("gzip")));
  const bytes = new Uint8Array(await whole.arrayBuffer());
  let at = bytes.indexOf("\n".charCodeAt(0)) + 1;
  const sizes = Object.entries(JSON.parse(new TextDecoder().decode(bytes.subarray(0, at))));
  return new Map(sizes.map(([name, size]) => [name, bytes.subarray(at, (at += size))]));
}

function decoded(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

// A page from disk shares no memory with its worker, so Stop comes in one of two other ways.
// Either the page revokes the call's token, or Python pauses so that a message can arrive.
async function answer({ name, payload, token }) {
  const progress = (text) => postMessage({ progress: text });
  const afterPause = () => new Promise((go) => setTimeout(() => go(isToldToStop)));
  isToldToStop = false;
  const text = canPause && !seesTokens
    ? await engine.answer.callPromising(name, payload, progress, afterPause)
    : engine.answer(name, payload, progress, () => seesTokens && !isLive(token));
  postMessage({ answer: text });
}

function isLive(token) {
  try {
    loadScript(token);
    return true;
  } catch {
    return false;
  }
}
