"""The browser's Python, laid out in a folder and run under Node.js.

`python -m standalone.runtime SCRIPT [ARGUMENT...]` runs a script in it, in the current folder.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from standalone.parts import PYODIDE, ROOT, WHEELS, program

HERE = Path(__file__).parent
_PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
)
_NOT_NEEDED = re.compile(
    r"/(tests|__pycache__)/|\.(dist-info|data)/|\.(pyi|pxd|pyd|a|c|h)$|_tests\."
    r"|^numpy/(f2py|fft|polynomial|testing|random/_examples)/"
    # Only the widths of characters are taken from rich.
    r"|^rich/(?!__init__|_extension|cells|_unicode_data)"
)


def lay_out(folder: Path) -> None:
    """Write Pyodide into the folder, and all packages into its `site`."""
    pyodide, source = PYODIDE.files(), ROOT / "src"
    site = {name: content for wheel in WHEELS for name, content in wheel.files().items()}
    for path in (source / "fairposet").rglob("*.*"):
        site[path.relative_to(source).as_posix()] = path.read_bytes()
    site["engine.py"] = (HERE / "engine.py").read_bytes()
    files = {name: pyodide[name] for name in _PYODIDE_FILES}
    files |= {f"site/{name}": site[name] for name in site if not _NOT_NEEDED.search(name)}
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def command(folder: Path, script: Path, arguments: Sequence[str] = ()) -> list[str]:
    """What runs the script in the Python that is laid out in the folder."""
    return [program("node"), str(HERE / "runtime.mjs"), str(folder), str(script), *arguments]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as place:
        lay_out(Path(place))
        sys.exit(subprocess.call(command(Path(place), Path(sys.argv[1]), sys.argv[2:])))
