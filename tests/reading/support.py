"""Short ways to read a text, to write a table, and to compare orders."""

import csv
import io
import re
from itertools import pairwise

import networkx as nx
import pytest
import xlsxwriter
from hypothesis import settings

from fairposet import InputError
from fairposet.common.notices import as_flag
from fairposet.question.parts import SourceFile, as_graphs, parts_of
from fairposet.reading import reader
from fairposet.reading.tables import per_item

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)


def read_bytes(content, filename, **options):
    return read_files([SourceFile(filename, content)], **options)


def read_files(files, **options):
    return as_graphs(reader.read_files(files, **options))


def read_values(file, graph):
    return per_item.read_amounts(file, parts_of(graph), "value")


def read_weights(file, graph):
    return per_item.read_amounts(file, parts_of(graph), "weight")


def read_division(file, graph, **options):
    return per_item.read_division(file, parts_of(graph).preferences, **options)


def parse(content, filename="in.txt", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_bytes(content, filename, **options)


def refusal(content, filename="in.txt", **options):
    with pytest.raises(InputError) as caught:
        parse(content, filename, **options)
    error = caught.value
    assert str(error).isprintable()
    assert not re.search(r"(?<![\w'-])--[a-z]{2}|\bagents?\b(?!['`=])", str(error))
    # The tests state each way out as the terminal words it.
    error.args = (error.notice.worded(as_flag),)
    return error


def closure(pairs):
    return set(nx.transitive_closure_dag(nx.DiGraph(list(pairs))).edges)


def order(graph):
    """Every (better, worse) pair, the implied ones too."""
    return closure(graph.pairs())


def said(graph):
    return "\n".join(notice.worded(as_flag) for notice in graph.notices)


def delimited(rows, separator=",", **dialect):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, **dialect).writerows(rows)
    return stream.getvalue()


def workbook(corner=(0, 0), **sheets):
    stream = io.BytesIO()
    plain = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(stream, {**plain, "default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return stream.getvalue()


def meaning(preferences):
    """The items and the whole order, or those of each person."""
    if isinstance(preferences, dict):
        return {person: meaning(graph) for person, graph in preferences.items()}
    return set(preferences.items), order(preferences)


def typed(lines):
    """The `meaning` of lines such as `a > b, c`, by a parser too simple to share a fault."""
    if isinstance(lines, dict):
        return {person: typed(own) for person, own in lines.items()}
    lines = lines.split(" | ") if isinstance(lines, str) else lines
    chains = [[group.split(", ") for group in line.split(" > ")] for line in lines]
    steps = (step for chain in chains for step in pairwise(chain))
    pairs = [(better, worse) for upper, lower in steps for better in upper for worse in lower]
    return {name for chain in chains for group in chain for name in group}, closure(pairs)
