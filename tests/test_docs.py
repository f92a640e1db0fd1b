"""The manual's examples run as printed, its links lead somewhere, and its layers are the code's."""

import ast
import doctest
import importlib
import re
import shlex
from pathlib import Path

import networkx as nx
import pytest

import fairposet

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FILE = re.compile(r"`([\w.]+)` holds:\n\n```\w+\n(.*?)```", re.DOTALL)
COMMAND = re.compile(r"```console\n\$ fairposet ((?:[^\n]*\\\n)*[^\n]*)\n(.*?)```", re.DOTALL)


def pages_with(marker):
    chosen = [page for page in PAGES if marker in page.read_text("utf-8")]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


@pytest.fixture
def text(page, tmp_path, monkeypatch):
    """The page's text, in a folder that holds the files which it shows."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    content = page.read_text("utf-8")
    for name, lines in FILE.findall(content):
        Path(name).write_text(lines, "utf-8")
    return content


@pages_with("```console\n$ fairposet")
def test_commands_print_what_is_shown(text, cli):
    examples = COMMAND.findall(text)
    assert examples
    for words, shown in examples:
        run = cli(*shlex.split(words.replace("\\\n", " ")))
        assert run.returncode in (0, 1, 3) if shown else run.returncode == 0
        assert run.stdout.startswith(shown)


def modules_with_examples():
    package = Path(fairposet.__file__).parent
    paths = (path for path in sorted(package.rglob("*.py")) if ">>> " in path.read_text("utf-8"))
    return [".".join(path.relative_to(package.parent).with_suffix("").parts) for path in paths]


@pytest.mark.parametrize("name", modules_with_examples())
def test_docstring_examples_give_what_is_shown(name):
    public = {public: getattr(fairposet, public) for public in fairposet.__all__}
    failed, attempted = doctest.testmod(importlib.import_module(name), extraglobs=public)
    assert (failed, attempted > 0) == (0, True)


@pages_with("```pycon")
def test_python_examples_give_what_is_shown(text):
    examples = doctest.DocTestParser().get_doctest(text, {}, "page", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


@pages_with("](")
def test_links_lead_to_a_file_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / (target or page)).read_text("utf-8", "replace"), re.M
        )
        slugs = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
        assert anchor in ["", *slugs]


def test_every_public_name_is_documented():
    reference = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in fairposet.__all__ if f"`{name}" not in reference] == []


def test_imports_point_one_way():
    table = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    cells = "".join(re.findall(r"^\| (`[^|]*)\|", table, re.MULTILINE))
    layers = re.findall(r"`(\w+)", cells)
    package = Path(fairposet.__file__).parent
    for path in package.rglob("*.py"):
        own = layers.index(Path(path.relative_to(package).parts[0]).stem)
        source = path.read_text("utf-8")
        lists = re.findall(r"^ *from fairposet import ([\w, ]+)", source, re.MULTILINE)
        dotted = re.findall(r"^ *(?:from|import) fairposet\.(\w+)", source, re.MULTILINE)
        for used in [*dotted, *re.findall(r"\w+", " ".join(lists))]:
            assert layers.index(used) <= own, f"{path} imports {used}"


def test_no_modules_import_each_other_in_a_circle():
    package, imports = Path(fairposet.__file__).parent, nx.DiGraph()
    for path in package.glob("*/**/*.py"):
        own = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                used = [node.module, *(f"{node.module}.{one.name}" for one in node.names)]
                imports.add_edges_from((own, module) for module in used)
    assert [group for group in nx.strongly_connected_components(imports) if len(group) > 1] == []
