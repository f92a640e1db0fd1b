"""Which calls wait for the compiler."""

import pytest

from fairposet.native import background, cache, policy
from fairposet.native.supply import Supply
from fairposet.native.waiting import stoppable_run

SMALL, LARGE = 10, policy.LARGE_ARRAY + 1
UNTIMELY, HUGE = policy.UNTIMELY_ARRAY + 1, policy.HUGE_ARRAY + 1


@pytest.mark.parametrize(
    ("size", "circumstances", "waits"),
    [
        (UNTIMELY, "vast", False),
        (HUGE, "", False),
        (HUGE, "vast", True),
        (HUGE, "vast sliced", False),
        (HUGE, "vast stopped", False),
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
def test_a_solve_waits_only_where_the_interpreter_would_lose(
    size, circumstances, waits, monkeypatch
):
    largest = policy.VAST_ARRAY + 1 if "vast" in circumstances else size
    monkeypatch.setattr(policy.mode, "largest_array", largest)
    usage = policy.Usage(400 if "superlinear" in circumstances else None)
    usage.is_sliced = "sliced" in circumstances
    usage.seconds = 2 * policy.WORTH_WAITING * ("slow" in circumstances)
    with stoppable_run(lambda: "stopped" in circumstances):
        assert usage.should_wait(size, "unfinished" in circumstances) == waits


def sample(number: int) -> int:
    return number


def test_a_run_learns_that_an_earlier_one_left_a_function_uncompiled(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "folder", lambda: tmp_path)
    monkeypatch.setattr("fairposet.native.supply.compilers", type(background.compilers)())
    monkeypatch.setattr(type(background.compilers), "_serve", lambda _: None)
    told = []
    for _ in range(2):
        supply = Supply(sample)
        assert supply.get(told.append) is None
        supply.order()
    assert told == [False, True]
