"""Compiling on demand, damaged caches, and doing without machine code, in real processes."""

import os

import pytest

from fairposet.native import cache

COMPILED, INTERPRETED = "1200000 True\n", "1200000 False\n"


def test_the_life_of_an_entry(checkout, other_checkout):
    first = checkout.run()
    assert (first.stdout, first.stderr.count("Compiling")) == (COMPILED, 1)
    [entry] = checkout.entries()
    assert entry.startswith("total_")

    again = other_checkout.run()
    assert (again.stdout, again.stderr, checkout.entries()) == (COMPILED, "", [entry])

    [code] = checkout.cache.rglob("*.code")
    code.write_bytes(code.read_bytes()[:100])
    mended = checkout.run()
    assert (mended.stdout, mended.stderr) == (COMPILED, first.stderr)

    # The source's date and size stay, and the child cannot import what the run holds in memory.
    before = checkout.module.stat()
    checkout.edit("FACTOR = 2", "FACTOR = 3")
    os.utime(checkout.module, ns=(before.st_atime_ns, before.st_mtime_ns))
    edited = checkout.run(
        """
        from pathlib import Path
        source = Path(sums.__file__)
        source.write_text(source.read_text().replace("FACTOR = 3", "FACTOR = 4"))
        print(sums.total(sums.LARGE), "numba" in sys.modules)
        """
    )
    assert (edited.stdout, len(checkout.entries())) == ("1800000 True\n", 2)


def test_an_entry_for_another_processor_is_compiled_again_aloud(checkout):
    """As when two machines share a home folder, and only numba can tell them apart."""
    run = checkout.run(
        """
        import pickle
        from fairposet.native import cache, compiled
        entry = cache.Entry(sums.total.source_function, cache.folder())
        entry.write(foreign := pickle.dumps(("another processor", ())))
        print(sums.total(sums.LARGE), compiled.is_loaded(sums.total), entry.read() != foreign)
        """
    )
    assert (run.stdout, run.stderr.count("Compiling")) == ("1200000 True True\n", 1)


def test_a_constant_changed_in_memory_or_a_full_disk_leaves_no_wrong_entry(checkout):
    run = checkout.run(
        """
        from fairposet.native import cache, supply
        def build():
            return supply.Supply(sums.total.source_function).build_here()(sums.LARGE[:1])
        first, sums.FACTOR = build(), 5
        def fail(*_):
            raise OSError(28, "No space left on device")
        cache.Path.write_bytes = fail
        print(first, build())
        """
    )
    assert (run.stdout, len(checkout.entries())) == ("2 5\n", 1)


def sample(number: int) -> int:
    return number


@pytest.fixture
def entry(tmp_path):
    entry = cache.Entry(sample, tmp_path)
    entry.write(b"machine code")
    assert entry.read() == b"machine code"
    return entry


def test_any_damage_shows(entry):
    [path] = entry.place.iterdir()
    whole = path.read_bytes()
    for place in range(len(whole)):
        flipped = whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :]
        for damaged in (whole[:place], flipped):
            path.write_bytes(damaged)
            assert not entry.read()
    path.unlink()
    assert not entry.read()


def test_only_entries_long_unused_are_pruned(entry):
    [path] = entry.place.iterdir()
    other, foreign = cache.Entry(lambda: 0, entry.place), entry.place / "notes.code"
    foreign.touch()
    for is_used in (True, False):
        os.utime(foreign, (0, 0))
        os.utime(path, (0, 0))
        assert not is_used or entry.read()
        other.write(b"more")
        assert (path.exists(), foreign.exists()) == (is_used, True)


@pytest.mark.parametrize("pinned", ["", "compiled"])
def test_with_numba_switched_off_the_interpreter_works_and_says_so(checkout, pinned):
    run = checkout.run(NUMBA_DISABLE_JIT="1", FAIRPOSET_KERNELS=pinned)
    assert (run.stdout, run.stderr.count("\n")) == (INTERPRETED, 1)
    assert "NUMBA_DISABLE_JIT" in run.stderr


def test_with_a_broken_numba_the_interpreter_works_and_says_so(checkout):
    checkout.module.with_name("numba.py").write_text("raise ImportError('numba is broken')")
    run = checkout.run()
    assert (run.stdout, run.stderr.count("numba is broken")) == (INTERPRETED, 1)


def test_small_inputs_neither_load_nor_compile(checkout):
    run = checkout.run("print(sums.total(sums.LARGE[:1000]), 'numba' in sys.modules)")
    assert (run.stdout, run.stderr, checkout.cache.exists()) == ("2000 False\n", "", False)


NEVER_COMPILES = """
        import threading
        from fairposet.solver.clock import Clock
        from fairposet.native import background, waiting
        stop = threading.Event()
        clock, seen = Clock(stop=stop), []

        def stall(*_):
            while not waiting.is_waiting():
                stop.wait(0.01)
            seen.append(clock.elapsed())
            stop.wait(0.05)
            seen.append(clock.elapsed())
            stop.set()
            threading.Event().wait()

        background._Compilers._start_child = stall
"""


def test_the_clock_stands_still_in_a_wait_and_stop_ends_it(checkout):
    run = checkout.run(
        NEVER_COMPILES
        + """
        policy.VAST_ARRAY, policy.mode.largest_array = 10**6, 10**7
        with clock.catching_ctrl_c():
            print(sums.total(sums.LARGE), seen[0] == seen[1], clock.elapsed() > seen[1])
        """
    )
    assert run.stdout == "1200000 True True\n"


def test_stop_abandons_work_that_has_no_result(checkout):
    run = checkout.run(
        NEVER_COMPILES
        + """
        for numbers in (sums.LARGE, sums.LARGE[:1]):
            try:
                with waiting.abandoned_on(stop):
                    sums.total(numbers)
            except waiting.StoppedError:
                print("stopped")
        print(sums.total(sums.LARGE[:1]))
        """
    )
    assert run.stdout == "stopped\nstopped\n2\n"


def test_slices_stay_short_for_a_function_that_is_not_compiled_yet(checkout):
    run = checkout.run(
        """
        from fairposet.native.compiled import mode, work_slice
        short = work_slice(sums.total)
        mode.compiled, sums.total._machine_code = True, print
        print(work_slice(sums.total) > short, work_slice(sums.unused) == short)
        """
    )
    assert run.stdout == "True True\n"


def test_in_a_steady_run_nothing_that_happens_once_takes_time(checkout):
    """Here time passes only while a module is imported or a number is scaled."""
    run = checkout.run(
        """
        from fairposet.native import supply, waiting
        ticks = []
        waiting.time = type("Time", (), {"monotonic": lambda: len(ticks)})
        sys.addaudithook(lambda event, _: event == "exec" and ticks.append(1))
        scaled, sums.scaled = sums.scaled, lambda number: ticks.append(1) or 0

        def report():
            print(len(ticks) > before, waiting.working_time())
            return len(ticks)

        sums.total.supply
        del sums.total.supply
        ticks.clear()
        before = 0
        with waiting.steady():
            sums.total(sums.LARGE[:9])
            before, sums.scaled = report(), scaled
            import scipy
            before = report()
            sums.total(sums.LARGE)
            report()
        """
    )
    assert run.stdout == "True 0.0\n" * 3
