import os
import subprocess
import sys
import textwrap

import pytest

# Stands in for the package's compiled functions, which take much longer to compile.
SUMS = """
import numpy as np
from fairposet.native.arrays import Longs
from fairposet.native.compiled import compiled, helper

FACTOR = 2

@helper
def scaled(number: int) -> int:
    return number * FACTOR

@compiled
def total(numbers: Longs) -> int:
    result = 0
    for number in numbers:
        result += scaled(int(number))
    return result

@compiled
def unused(numbers: Longs) -> int:
    return len(numbers)

LARGE = np.ones(600_000, np.int64)
"""
PRELUDE = """
import logging, sys
from fairposet.native.libraries import adopt_process
adopt_process()
logging.basicConfig(level=logging.INFO, format="%(message)s")
import sums
from fairposet.native import policy
policy.VAST_ARRAY = len(sums.LARGE) - 1
"""


class Checkout:
    """A module with compiled functions, and a cache folder for it."""

    def __init__(self, folder, cache):
        folder.mkdir(exist_ok=True)
        self.module, self.cache = folder / "sums.py", cache
        self.module.write_text(SUMS)

    def edit(self, old, new):
        self.module.write_text(self.module.read_text().replace(old, new))

    def entries(self):
        return sorted(path.stem for path in self.cache.rglob("*.code"))

    def run(self, script="print(sums.total(sums.LARGE), 'numba' in sys.modules)", **variables):
        own = {"XDG_CACHE_HOME": str(self.cache), "NUMBA_CACHE_DIR": "", "FAIRPOSET_KERNELS": ""}
        path = f"import sys; sys.path.insert(0, {str(self.module.parent)!r})"
        return subprocess.run(
            [sys.executable, "-B", "-c", path + PRELUDE + textwrap.dedent(script)],
            env=os.environ | own | variables,
            capture_output=True,
            text=True,
            timeout=300,
        )


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path / "source", tmp_path / "cache")


@pytest.fixture
def other_checkout(checkout, tmp_path):
    return Checkout(tmp_path / "elsewhere", checkout.cache)
