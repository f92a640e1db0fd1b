"""Child process: compile one share of the package's kernels into the cache."""

import importlib

from fairposet.native.cache import PACKAGE_ROOT, kernel_files
from fairposet.native.compiled import Kernel
from fairposet.native.compiler import machine_code


def main(share: str, shares: str) -> None:
    for path in kernel_files()[int(share) :: int(shares)]:
        name = ".".join(path.relative_to(PACKAGE_ROOT.parent).with_suffix("").parts)
        for value in vars(importlib.import_module(name)).values():
            if isinstance(value, Kernel) and value.source_function.__module__ == name:
                machine_code(value.source_function)
