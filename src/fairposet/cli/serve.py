"""`fairposet serve`."""

import argparse
import os
import sys
import threading
import webbrowser

from fairposet.cli.console import Exit, notice

_HIGHEST_PORT = 65535


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=_port, metavar="N", help="default 8765 if it is free; 0 takes any free port"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open the page")


def run(arguments: argparse.Namespace) -> Exit:
    # Imported here so that --help works without the extra.
    from fairposet.page import server

    with server.listen(arguments.port) as listener:
        page = server.make_server()
        address = server.address(listener)
        print(f"The page is at {address}", flush=True)
        notice("Only this computer can open it. Press Ctrl-C to stop.")
        if not arguments.no_browser and _someone_is_at_a_screen():
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        page.run([listener])
    return Exit.OK


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > _HIGHEST_PORT:
        raise argparse.ArgumentTypeError(f"a port is a whole number from 0 to {_HIGHEST_PORT}")
    return int(text)


def _someone_is_at_a_screen() -> bool:
    """Without a desktop, a text browser would take over the terminal."""
    has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    return sys.stdout.isatty() and (has_display or sys.platform in ("darwin", "win32"))
