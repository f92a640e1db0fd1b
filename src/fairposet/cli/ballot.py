"""`fairposet ballot`."""

import argparse

from fairposet.cli.console import Exit, notice
from fairposet.cli.reading import add_reading_arguments, load, reading_options, values_file
from fairposet.errors import InputError, printable
from fairposet.files import is_same_file, require_writable, written_whole
from fairposet.model.people import name_agents, parse_agents
from fairposet.report.ballot import ballot_html


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="any file that names the items, or - for standard input")
    add("--output", required=True, metavar="FILE", help="the .html file to write")
    add("--agents", metavar="NAMES", help="names to choose from: Ann,Bo,Cy (default: typed in)")
    add("--title", default="", metavar="TEXT", help="shown at the top of the page")
    add("--note", default="", metavar="TEXT", help="shown below the title")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    output = arguments.output
    if not output.lower().endswith((".html", ".htm")):
        raise InputError(f"--output is {printable(output)}; use a name that ends in .html")
    require_writable(output)
    if any(is_same_file(output, path) for path in (arguments.file, values_file(arguments)) if path):
        raise InputError(f"--output {printable(output)} would overwrite an input; rename it")
    agents = None if arguments.agents is None else parse_agents(arguments.agents)
    people = name_agents(agents) if isinstance(agents, list) else ()
    preferences = load(arguments.file, reading_options(arguments))
    page = ballot_html(preferences, people, arguments.title, arguments.note)
    with written_whole(output) as stream:
        stream.write(page.encode(errors="replace"))
    notice(
        f"Wrote {printable(output)}. Send it to each person, and give the lists that they save to "
        "'fairposet solve'."
    )
    return Exit.OK
