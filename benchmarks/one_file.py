"""The one file beside a bare Pyodide and the installed product.

python -m benchmarks.one_file [--quick]

Its times and memory are taken in Chromium. The `everyday` suite and the jobs run in the same Python
under Node.js, where this file is run again.
"""

import csv
import json
import random
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

import fairposet
from benchmarks import suites
from benchmarks.tables import duration, print_header, print_row
from fairposet.cli.main import main

ROOT = Path(__file__).parent.parent
JOBS = {
    "The estate": "heirs.csv --values inventory.csv",
    "The league": "draft.csv",
    "The offices": "offices.xlsx --agents-file staff.txt --max-items 1 --minimize 'Noise dB' "
    "--maximize 'Area (m²),Windows,Condition' --grades Condition=poor<fair<good",
    "An estate worth over 2³¹ cents": "heirs.csv --values fortune.csv",
    "300 students with places": "choices.csv --items projects.csv --places Places --max-items 1",
}
_BARE = """<script>
new Worker("bare.js", { type: "module" }).onmessage = () => performance.mark("ready");
</script>"""
_BARE_WORKER = 'import { loadPyodide } from "./pyodide.mjs"; await loadPyodide(); postMessage(0);'
_READY = "() => performance.getEntriesByName('ready')[0]?.startTime / 1000"


def everyday(count):
    return [(kind, seed) for kind in suites.EVERYDAY for seed in range(count)]


def solve_all(count):
    """Write each everyday case's result, and each job's, into the current folder."""
    for kind, seed in everyday(count):
        result = fairposet.solve(**suites.make("everyday", kind, seed), time_limit=10)
        result.save(f"{kind}-{seed}.json")
    for number, words in enumerate(JOBS.values()):
        main(["solve", *shlex.split(words), "--output", f"{sys.platform}-{number}.json"])


def write_jobs(folder):
    shutil.copytree(ROOT / "tests/reading/inputs/jobs", folder, dirs_exist_ok=True)
    rng, projects = random.Random(0), [f"Project {number}" for number in range(60)]
    worth = fairposet.read(folder / "inventory.csv")
    demand = [1 / (5 + number) for number in range(60)]
    tables = {
        "fortune.csv": [("item", "value")]
        + [
            (item, f"{rng.randrange(10**4, 2 * 10**7)}.{rng.randrange(100):02}")
            for item in worth.items
        ],
        "projects.csv": [("Project", "Places")] + [(one, rng.randint(4, 8)) for one in projects],
        "choices.csv": [("Student", *(f"Choice {place}" for place in range(1, 6)))]
        + [
            (f"Student {number}", *list(dict.fromkeys(rng.choices(projects, demand, k=40)))[:5])
            for number in range(300)
        ],
    }
    for name, rows in tables.items():
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)


def compare_answers(folder, count):
    from standalone import runtime

    write_jobs(folder)
    shutil.copytree(ROOT / "benchmarks", folder / "site/benchmarks")
    run = partial(subprocess.run, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    run(runtime.command(folder, Path(__file__), [str(count)]))
    proved = confirmed = valid = 0
    for kind, seed in everyday(count):
        result = fairposet.Result.load(folder / f"{kind}-{seed}.json")
        report = fairposet.check(suites.make("everyday", kind, seed)["graph"], result)
        proved += result.status == "optimal" and result.statistics["seconds"] <= 10
        confirmed, valid = confirmed + report.optimality_confirmed, valid + report.valid
    print_header("Everyday cases", "Proved in 10 s", "Valid by the installed check", "Confirmed")
    print_row(len(everyday(count)), proved, valid, confirmed)
    print_header("Job", "Same division", "In the browser's Python")
    for number, (job, words) in enumerate(JOBS.items()):
        run(
            [
                sys.executable,
                "-m",
                "fairposet",
                "solve",
                *shlex.split(words),
                "--output",
                "own.json",
            ]
        )
        own, other = (
            fairposet.Result.load(folder / f"{name}.json")
            for name in ("own", f"emscripten-{number}")
        )
        seconds = duration(other.statistics["seconds"])
        print_row(job, own.allocation == other.allocation, f"{other.status}, {seconds}")


def visit(playwright, address, is_bare):
    """Seconds until it is ready, the renderer's peak megabytes, and the estate's two times."""
    import psutil

    from tests.page import acting

    with playwright.chromium.launch(executable_path=shutil.which("chromium")) as chromium:
        tab, times = chromium.new_page(), ()
        tab.set_default_timeout(120_000)
        tab.goto(address)
        while not (ready := tab.evaluate(_READY)) > 0:
            time.sleep(0.2)
        if not is_bare:
            acting.take(tab, *acting.ESTATE)
            started = time.perf_counter()
            acting.divide(tab)
            shown = time.perf_counter() - started
            times = acting.result_of(tab)["statistics"]["seconds"], shown
        family = psutil.Process().children(recursive=True)
        renderers = [one for one in family if "--type=renderer" in " ".join(one.cmdline())]
        statuses = (Path(f"/proc/{one.pid}/status").read_text() for one in renderers)
        return ready, max(int(one.split("VmHWM:")[1].split()[0]) for one in statuses) / 1000, *times


def installed_warm():
    from tests.page.acting import ESTATE
    from tests.page.calling import file, imported, saved_as

    question = imported(*(file(path.name, path.read_bytes()) for path in ESTATE))
    runs = [json.loads(saved_as("json", question))["statistics"]["seconds"] for _ in range(12)]
    return statistics.median(runs[-5:])


def measure_page(folder, repeats):
    from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

    from playwright.sync_api import sync_playwright

    from standalone.build import build

    build(built := folder / "fairposet.html")
    (folder / "bare.html").write_text(_BARE)
    (folder / "bare.js").write_text(_BARE_WORKER)
    quiet = type("Quiet", (SimpleHTTPRequestHandler,), {"log_message": lambda *_: None})
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(quiet, directory=folder))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    addresses = f"http://127.0.0.1:{server.server_port}/bare.html", built.as_uri()
    with sync_playwright() as playwright:
        bare, ours = (
            [*map(statistics.median, zip(*runs, strict=True))]
            for runs in (
                [visit(playwright, address, address == addresses[0]) for _ in range(repeats)]
                for address in addresses
            )
        )
    server.shutdown()
    warm = installed_warm()
    print_header("Measure", "The file", "Its peer", "Ratio")
    print_row("Size", f"{built.stat().st_size / 1e6:.1f} MB", "", "")
    for measure, own, peer, worded in (
        ("From opening to ready; a bare Pyodide", ours[0], bare[0], duration),
        ("The tab's peak memory; a bare Pyodide", ours[1], bare[1], "{:.0f} MB".format),
        ("The estate's first division; installed and warm", ours[2], warm, duration),
    ):
        print_row(measure, worded(own), worded(peer), f"{own / peer:.1f}")
    print_row("From the click on Divide to the letter", duration(ours[3]), "", "")


if __name__ == "__main__" and sys.platform == "emscripten":
    solve_all(int(sys.argv[1]))
elif __name__ == "__main__":
    from standalone.runtime import lay_out

    is_quick = "--quick" in sys.argv
    with tempfile.TemporaryDirectory() as place:
        lay_out(Path(place))
        measure_page(Path(place), 1 if is_quick else 3)
        compare_answers(Path(place), 1 if is_quick else suites.CASES["everyday"])
