"""The build's step in the browser's Python: write the page, and compile what a start imports.

The page is written here because its limits are those of the platform.
"""

import importlib
import marshal
import sys
import zipfile
from importlib.util import MAGIC_NUMBER, cache_from_source
from pathlib import Path

import engine

from fairposet.page.assets import page_html, static_files

_LIBRARY = "python_stdlib.zip"
# Bytecode that is taken as it is, with no look at its source.
_HEADER = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)


def compiled(source: bytes, name: str) -> bytes:
    return _HEADER + marshal.dumps(compile(source, name, "exec", dont_inherit=True))


Path("page").mkdir()
Path("page/page.html").write_text(page_html(), "utf-8")
for name, content in static_files().items():
    Path("page", name).write_bytes(content)

engine.rehearse()
for late in ("numpy.random", "python_calamine", "xlsxwriter", "rich.cells"):
    importlib.import_module(late)
used = {getattr(module, "__file__", None) or "" for module in list(sys.modules.values())}
for path in sorted(Path("/site").rglob("*.py")):
    if path.is_relative_to("/site/fairposet"):
        cached = Path(cache_from_source(path))
        cached.parent.mkdir(exist_ok=True)
        cached.write_bytes(compiled(path.read_bytes(), str(path)))
    elif str(path) in used:
        # To save room, others' bytecode takes the place of their source.
        path.with_suffix(".pyc").write_bytes(compiled(path.read_bytes(), str(path)))
        path.unlink()

with zipfile.ZipFile(_LIBRARY) as archive:
    library = {name: archive.read(name) for name in archive.namelist()}
inside = next(entry for entry in sys.path if entry.endswith(".zip"))
# Stored as it is, since the whole file is compressed once.
with zipfile.ZipFile(_LIBRARY, "w") as archive:
    for name, content in library.items():
        if f"{inside}/{name}" in used:
            name, content = f"{name}c", compiled(content, f"{inside}/{name}")
        archive.writestr(zipfile.ZipInfo(name), content)
