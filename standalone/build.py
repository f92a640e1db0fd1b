"""`python -m standalone.build [FILE]` writes the page, with Python and fairposet inside it."""

import base64
import gzip
import html
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from standalone import runtime
from standalone.parts import ROOT, BuildError, licences

TARGET = ROOT / "dist" / "fairposet.html"
# Nothing but what is in the file may be loaded, and nothing may be sent.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' data: blob:; "
    "style-src 'unsafe-inline' data:; img-src data: blob:; base-uri 'none'; form-action 'none'"
)
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
# The browser draws the page and takes input between the pieces.
_PIECE_BYTES = 3 << 18


def build(target: Path = TARGET) -> None:
    files = _prepared()
    served = {name: files.pop(name) for name in list(files) if name.startswith("page/")}
    before, end, after = _page(served).rpartition("</body>")
    packed = _packed(files)
    pieces = (packed[at : at + _PIECE_BYTES] for at in range(0, len(packed), _PIECE_BYTES))
    engine = [
        _data('id="engine-worker"', (runtime.HERE / "worker.js").read_text("utf-8")),
        *(_data('class="engine"', base64.b64encode(piece).decode()) for piece in pieces),
        _data('id="engine-end"', ""),
    ]
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_suffix(".tmp")
    draft.write_bytes("\n".join([before, *engine, end + after]).encode())
    draft.replace(target)


def _prepared() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as place:
        runtime.lay_out(folder := Path(place))
        if subprocess.call(runtime.command(folder, runtime.HERE / "prepare.py"), cwd=folder):
            raise BuildError("fairposet does not run in the browser's Python")
        paths = sorted(path for path in folder.rglob("*") if path.is_file())
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _data(attribute: str, text: str) -> str:
    return f'<script type="text/plain" {attribute}>{text}</script>'


def _page(served: dict[str, bytes]) -> str:
    """The served page, with its files inside it and our transport in place of its own."""
    page, addresses = served.pop("page/page.html").decode(), {}
    for path, content in served.items():
        name = path.removeprefix("page/")
        if name == "transport.js":
            content = (runtime.HERE / name).read_bytes()
        if name.endswith(".js"):
            content = re.sub(rb'(from|import) "\./', rb'\1 "static/', content)
            content += f"\n//# sourceURL={name}".encode()
        kind = _MEDIA_TYPES[Path(name).suffix]
        addresses[f"static/{name}"] = f"data:{kind};base64,{base64.b64encode(content).decode()}"
    script = r'<script [^>]*src="(static/[^"]+)"></script>'
    imports = "".join(f'import "{name}";' for name in re.findall(script, page))
    page = re.sub(script, "", page)
    page = re.sub(r'(?<=href=")static/[^"]+', lambda name: addresses[name[0]], page)
    modules = {name: address for name, address in addresses.items() if name.endswith(".js")}
    head = (
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f'<script type="importmap">{json.dumps({"imports": modules})}</script>\n'
    )
    # `async` runs it at once, and not only when the engine's megabytes have been read.
    tail = f'{_notices()}\n<script type="module" async>{imports}</script>\n'
    return page.replace("<title>", f"{head}<title>", 1).replace("</body>", f"{tail}</body>")


def _notices() -> str:
    texts = "".join(
        f"<details><summary>{html.escape(part)}</summary>"
        f'<pre style="white-space: pre-wrap">{html.escape(text)}</pre></details>'
        for part, text in licences().items()
    )
    return (
        f'<footer class="own hint"><details><summary>Licences</summary>{texts}</details></footer>'
    )


def _packed(files: dict[str, bytes]) -> bytes:
    """A line of JSON with each file's size, and then the files, as worker.js unpacks them."""
    sizes = json.dumps({name: len(content) for name, content in files.items()})
    return gzip.compress(b"".join([sizes.encode(), b"\n", *files.values()]), 6, mtime=0)


if __name__ == "__main__":
    written = Path(sys.argv[1]) if sys.argv[1:] else TARGET
    try:
        build(written)
    except BuildError as error:
        sys.exit(f"error: {error}")
    print(f"Wrote {written}, {written.stat().st_size / 1e6:.1f} MB.")
