"""Which calls wait for the compiler."""

import pytest

from fairposet.native import cache, policy
from fairposet.native.compiled import against_the_clock
from fairposet.native.policy import settings
from fairposet.native.supply import Supply
from fairposet.native.waiting import stoppable_run

SMALL, LARGE = 10, settings.large_array + 1
UNTIMELY, HUGE = settings.untimely_array + 1, settings.huge_array + 1


@pytest.mark.parametrize(
    ("size", "circumstances", "waits"),
    [
        (UNTIMELY, "", False),
        (HUGE, "", True),
        (HUGE, "sliced", False),
        (HUGE, "stopped", False),
        (100 * HUGE, "stopped", True),
        (LARGE, "slow", False),
        (UNTIMELY, "slow sliced", True),
        (LARGE, "unfinished", True),
        (SMALL, "unfinished", False),
        (SMALL, "unfinished slow", True),
        (LARGE, "unfinished slow stopped", False),
        (LARGE, "superlinear stopped", True),
    ],
)
def test_a_solve_waits_only_where_the_interpreter_would_lose(size, circumstances, waits):
    usage = policy.Usage(400 if "superlinear" in circumstances else None)
    usage.is_sliced = "sliced" in circumstances
    usage.seconds = 2 * settings.worth_waiting * ("slow" in circumstances)
    with against_the_clock(), stoppable_run(lambda: "stopped" in circumstances):
        assert usage.should_wait(size, "unfinished" in circumstances) == waits


def sample(number: int) -> int:
    return number


def test_a_run_learns_that_an_earlier_one_left_a_function_uncompiled(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "folder", lambda: tmp_path)
    monkeypatch.setattr("fairposet.native.supply.compilers.submit", lambda entry: None)
    told = []
    for _ in range(2):
        supply = Supply(sample)
        assert supply.get(told.append) is None
        supply.order()
    assert told == [False, True]
