"""Inputs and waiting, for tests that act on a solve while it runs."""

import csv
import random
import time
from itertools import combinations

import psutil

EASY = "piano > sofa\ncar > bike\n"
# With this many agents, `lasting_text` is not settled in any time that a test would allow.
LASTING_AGENTS = 14


def lasting_text():
    """The colouring reduction of a dense random graph: each edge is an item below its two ends."""
    chance = random.Random(1)
    edges = [pair for pair in combinations(range(125), 2) if chance.random() < 0.5]
    return "\n".join(f"v{one}, v{other} > e{one}x{other}" for one, other in edges)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return outcome


def rows_in(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
