"""Benchmarks assert results, never times. They print table rows of ratios and their targets."""

import pytest

_LINES = []


@pytest.fixture
def ratio():
    def report(name, value, *, at_least=0.0, at_most=float("inf")):
        target = f"≥ {at_least:.2g}" if at_least else f"≤ {at_most:.2g}"
        outcome = "" if at_least <= value <= at_most else ", **missed**"
        _LINES.append(f"| {name} | {value:.2f}{outcome} | {target} |")

    return report


def pytest_terminal_summary(terminalreporter):
    if _LINES:
        terminalreporter.section("ratios within this run")
        for line in _LINES:
            terminalreporter.line(line)
