"""No benchmark is timed here, but each must still find the names that it uses."""

import importlib
import pkgutil

import pytest

import benchmarks


@pytest.mark.parametrize("name", [one.name for one in pkgutil.iter_modules(benchmarks.__path__)])
def test_a_benchmark_imports_and_says_what_it_measures(name):
    assert importlib.import_module(f"benchmarks.{name}").__doc__
