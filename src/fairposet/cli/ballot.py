"""`fairposet ballot`."""

import argparse

from fairposet.cli.asking import people_named
from fairposet.cli.console import Exit, notice, require_new_output
from fairposet.cli.reading import add_reading_arguments, load_any
from fairposet.common.errors import InputError
from fairposet.common.files import written_whole
from fairposet.common.notices import printable
from fairposet.report.ballot import ballot_html


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="any file that names the items, or - for standard input")
    add("--output", required=True, metavar="FILE", help="the .html file to write")
    who = parser.add_mutually_exclusive_group().add_argument
    who("--agents", metavar="NAMES", help="names to choose from: Ann,Bo,Cy (default: typed in)")
    who("--agents-file", metavar="FILE", help="those names, one to a line")
    add("--title", metavar="TEXT", help="shown at the top of the page")
    add("--note", metavar="TEXT", help="shown below the title")
    add("--show-lists", action="store_true", help="say that everyone will see the whole list")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    output = arguments.output
    if not output.lower().endswith((".html", ".htm")):
        raise InputError(f"--output is {printable(output)}; use a name that ends in .html")
    require_new_output(output, arguments)
    people = people_named(arguments)
    parts, saved = load_any([arguments.file], arguments)
    title, note = (
        getattr(saved, name, "") if (text := getattr(arguments, name)) is None else text
        for name in ("title", "note")
    )
    named = people if isinstance(people, list) else ()
    show_lists = arguments.show_lists or bool(saved and saved.show_lists)
    page = ballot_html(parts.preferences.things, named, title, note, show_lists)
    with written_whole(output) as stream:
        stream.write(page.encode(errors="replace"))
    notice(
        f"Wrote {printable(output)}. Send it to each person, and give the lists that they save to "
        "'fairposet solve'. They name only what was chosen, so give --items too, with all the "
        "items."
    )
    return Exit.OK
