"""`fairposet ballot`."""

import argparse
from collections.abc import Hashable

from fairposet.cli.asking import is_question
from fairposet.cli.console import Exit, notice
from fairposet.cli.reading import add_reading_arguments, load, reading_options, values_file
from fairposet.common.errors import InputError, printable, quoted
from fairposet.common.files import is_same_file, require_writable, written_whole
from fairposet.question.people import doubtful_names, name_agents, parse_agents
from fairposet.reading.people_file import read_people
from fairposet.reading.saved_input import take_in
from fairposet.report.ballot import ballot_html
from fairposet.saved import open_question


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="any file that names the items, or - for standard input")
    add("--output", required=True, metavar="FILE", help="the .html file to write")
    who = parser.add_mutually_exclusive_group().add_argument
    who("--agents", metavar="NAMES", help="names to choose from: Ann,Bo,Cy (default: typed in)")
    who("--agents-file", metavar="FILE", help="those names, one to a line")
    add("--title", metavar="TEXT", help="shown at the top of the page")
    add("--note", metavar="TEXT", help="shown below the title")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    output = arguments.output
    if not output.lower().endswith((".html", ".htm")):
        raise InputError(f"--output is {printable(output)}; use a name that ends in .html")
    require_writable(output)
    inputs = (arguments.file, arguments.agents_file, values_file(arguments))
    if any(is_same_file(output, path) for path in inputs if path):
        raise InputError(f"--output {printable(output)} would overwrite an input; rename it")
    people, title, note = _people(arguments), arguments.title, arguments.note
    if is_question(arguments.file):
        source = take_in(arguments.file)
        question = open_question(source.content, source.label, **reading_options(arguments))
        preferences = question.preferences
        title = question.result.title if title is None else title
        note = question.result.note if note is None else note
    else:
        preferences = load(arguments.file, reading_options(arguments))
    page = ballot_html(preferences, people, title or "", note or "")
    with written_whole(output) as stream:
        stream.write(page.encode(errors="replace"))
    notice(
        f"Wrote {printable(output)}. Send it to each person, and give the lists that they save to "
        "'fairposet solve'."
    )
    return Exit.OK


def _people(arguments: argparse.Namespace) -> tuple[Hashable, ...]:
    """The names to choose from. A count gives none."""
    if arguments.agents_file is not None:
        names, notices = read_people(arguments.agents_file)
        for sentence in notices:
            notice(f"note: {sentence}")
        return name_agents(names)
    if arguments.agents is None:
        return ()
    if meant := doubtful_names(arguments.agents):
        notice(f"note: for {len(meant):,} people, write --agents {quoted(','.join(meant), 200)}")
    agents = parse_agents(arguments.agents)
    return name_agents(agents) if isinstance(agents, list) else ()
