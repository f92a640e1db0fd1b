// node runtime.mjs FOLDER SCRIPT [ARGUMENT...]: see runtime.py.
import { basename, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, script, ...rest] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")));
const python = await loadPyodide({ env: { PYTHONPATH: "/site", FAIRPOSET_KERNELS: "interpreted" } });
python.mountNodeFS("/site", join(folder, "site"));
python.mountNodeFS("/script", dirname(resolve(script)));
python.mountNodeFS("/current", process.cwd());
python.globals.set("words", python.toPy([`/script/${basename(script)}`, ...rest]));
try {
  python.runPython(`
import importlib, os, runpy, sys
importlib.invalidate_caches()
os.chdir("/current")
sys.argv = words
runpy.run_path(words[0], run_name="__main__")`);
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
