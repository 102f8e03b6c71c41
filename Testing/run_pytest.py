"""Runs pytest inside pvpython. The exit code is 77 if every test skipped itself."""

import sys

import pytest


class Outcomes:
    def __init__(self):
        self.passed = 0

    def pytest_runtest_logreport(self, report):
        self.passed += report.when == "call" and report.passed


# pvpython's own streams go through VTK's output window, which the tests listen to.
sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
outcomes = Outcomes()
words = [word for word in sys.argv[1:] if word != "--"]
code = pytest.main(
    ["-q", "-rs", "--tb=short", "-p", "no:cacheprovider", "-p", "no:logging", *words],
    plugins=[outcomes],
)
sys.exit(77 if code == 0 and outcomes.passed == 0 else int(code))
