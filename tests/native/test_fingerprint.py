"""An edit changes the fingerprint of exactly the functions whose machine code it could change."""

import sys
import types

import pytest

from fairposet.native import fingerprint as module
from fairposet.native.fingerprint import fingerprint
from fairposet.native.precompile import compiled_functions

SOURCE = """
import enum, math, types
from typing import NamedTuple
import numpy as np
from math import floor as rounded
from fairposet.native.arrays import IntGrid, Ints, Longs
from fairposet.native.compiled import compiled, helper

STEP, DEEP, INNER, IDLE = 1, 2, 3, 4
PAIR = (5, 6)
TABLE = np.array([7, 8])
KIND = np.int32
elsewhere = types.ModuleType("elsewhere")
elsewhere.LIMIT = 9

class Slot(enum.IntEnum):
    WORK = 10

class Cell(NamedTuple):
    marks: Ints

class State(NamedTuple):
    cell: Cell
    first: int
    second: int

class Made(NamedTuple):
    left: int
    right: int

@helper
def deepest(number: int, extra: int = 11) -> int:
    return number + DEEP + extra

@helper
def middle(number: int) -> int:
    return deepest(number)

def unrelated():
    return IDLE

@compiled
def main(state: State, weights: Longs) -> int:
    # A comment.
    parts = [INNER for _ in range(2)]
    made = Made(state.first, rounded(0.5))
    more = PAIR[0] + TABLE[0] + KIND(0) + elsewhere.LIMIT + Slot.WORK
    return middle(STEP) + parts[0] + made.left + more + 12
"""


def fingerprint_of(source, monkeypatch, path="one.py", name="sample"):
    loaded = types.ModuleType(name)
    monkeypatch.setitem(sys.modules, name, loaded)
    exec(compile(source, path, "exec"), vars(loaded))
    return fingerprint(loaded.main.source_function)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("+ 12", "+ 13"),
        ("+ 12", "- 12"),
        ("= 1, 2, 3", "= 0, 2, 3"),
        ("= 1, 2, 3", "= 1.0, 2, 3"),
        ("= 1, 2, 3", "= True, 2, 3"),
        ("= 1, 2, 3", "= 1, 0, 3"),
        ("= 1, 2, 3", "= 1, 2, 0"),
        ("(5, 6)", "(6, 5)"),
        ("[7, 8]", "[7, 9]"),
        ("KIND = np.int32", "KIND = np.int8"),
        ("LIMIT = 9", "LIMIT = 8"),
        ("WORK = 10", "WORK = 9"),
        ("floor as", "ceil as"),
        ("int = 11", "int = 10"),
        ("number + DEEP", "number * DEEP"),
        ("@helper\ndef middle", "@compiled\ndef middle"),
        ("weights: Longs", "weights: Ints"),
        ("marks: Ints", "marks: IntGrid"),
        ("first: int\n    second: int", "second: int\n    first: int"),
        ("left: int\n    right: int", "right: int\n    left: int"),
    ],
)
def test_an_edit_that_matters_changes_it(monkeypatch, old, new):
    assert SOURCE.count(old) == 1
    edited = SOURCE.replace(old, new)
    assert fingerprint_of(edited, monkeypatch) != fingerprint_of(SOURCE, monkeypatch)


@pytest.mark.parametrize(
    ("old", "new"),
    [("A comment.", "Two\n    # lines."), ("3, 4", "3, 5"), ("return IDLE", "pass\n\n\n")],
)
def test_other_edits_and_the_path_leave_it(monkeypatch, old, new):
    assert SOURCE.count(old) == 1
    edited = SOURCE.replace(old, new)
    assert fingerprint_of(edited, monkeypatch, "two.py") == fingerprint_of(SOURCE, monkeypatch)


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.setattr(module, "_processor", lambda: "another"),
        lambda patch: patch.setattr(module, "_version_of", lambda package: "0.1"),
        lambda patch: patch.setattr(sys, "version", "4.0"),
        lambda patch: patch.setattr("numpy.__version__", "1.0"),
        lambda patch: patch.setenv("NUMBA_BOUNDSCHECK", "another"),
    ],
    ids=["processor", "numba", "Python", "numpy", "setting"],
)
def test_another_machine_or_toolchain_changes_it(monkeypatch, change):
    before = fingerprint_of(SOURCE, monkeypatch)
    monkeypatch.setattr(module, "_toolchain", module._toolchain.__wrapped__)
    assert fingerprint_of(SOURCE, monkeypatch) == before
    change(monkeypatch)
    assert fingerprint_of(SOURCE, monkeypatch) != before


def test_a_compiler_child_sees_each_function_as_we_do(checkout):
    ours = [fingerprint(function.source_function) for function in compiled_functions()]
    theirs = checkout.run(
        """
        from fairposet.native.fingerprint import fingerprint
        from fairposet.native.precompile import compiled_functions
        for function in compiled_functions():
            print(fingerprint(function.source_function))
        """
    )
    assert theirs.stdout.split() == ours
    assert len(set(ours)) == len(ours) > 20


def test_a_function_that_moves_to_another_module_is_compiled_again(monkeypatch):
    source = (
        "from fairposet.native.compiled import compiled\n@compiled\ndef main() -> int: return 1"
    )
    moved = fingerprint_of(source, monkeypatch, name="other")
    assert fingerprint_of(source, monkeypatch) != moved
