"""Runs one module of CPython's tests and writes each case's outcome to a file, one to a line."""

import importlib
import mmap
import signal
import sys
import unittest
from collections.abc import Iterator
from pathlib import Path


def mapped_bytes(path: Path) -> bytes:
    """Read past the cache."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as view:
        return view[:]


class WitnessedResult(unittest.TextTestResult):
    """The cases' own files are too fresh to be cached.

    So after each case an old file is read, through the descriptor that the case has just used.
    """

    witnesses = tuple(
        (path, mapped_bytes(path)) for path in (Path(__file__), Path(unittest.__file__))
    )

    def stopTest(self, test: unittest.TestCase) -> None:
        """Read the next witness twice."""
        path, expected = self.witnesses[self.testsRun % 2]
        if path.read_bytes() != expected or path.read_bytes() != expected:
            sys.exit(f"wrong bytes from {path} after {test.id()}")
        super().stopTest(test)


def names(suite: unittest.TestSuite) -> Iterator[str]:
    """Yield the name of each case."""
    for test in suite:
        if isinstance(test, unittest.TestSuite):
            yield from names(test)
        else:
            yield test.id()


def main(module: str, report: Path) -> None:
    """Run the module's cases."""
    # A shell starts its background jobs with SIGINT ignored, and some cases need it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # As under regrtest by default: nothing that needs the network, huge files or much time.
    vars(importlib.import_module("test.support"))["use_resources"] = []
    suite = unittest.defaultTestLoader.loadTestsFromName(f"test.{module}")
    outcomes = dict.fromkeys(names(suite), "passed")
    result = unittest.TextTestRunner(resultclass=WitnessedResult).run(suite)
    outcomes.update((test.id(), "skipped") for test, _ in result.skipped)
    outcomes.update((test.id(), "failed") for test, _ in result.failures + result.errors)
    lines = (f"{outcomes[name]} {name}\n" for name in sorted(outcomes))
    report.write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]).absolute())
