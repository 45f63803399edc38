"""The checks bite: each seeded fault is caught by the check meant for it."""

import io
from functools import cache

import pytest

from hybridsp.checkers import audit, read_log
from hybridsp.checkers.problems.answers import PROBLEMS
from hybridsp.checkers.suites import BLOCKS, BUILT_IN, checkers_for, checkers_of_block, find_suite
from hybridsp.checkers.verdict import Form
from tests.checkers.doctor import check_named
from tests.faults.catalog import all_faults

FAULTS = all_faults()
BLOCK_CHECKERS = [checker for block in BLOCKS for checker in checkers_of_block(block)]
each_fault = pytest.mark.parametrize("fault", FAULTS, ids=lambda f: f"{f.protocol}:{f.name}")


@cache
def faulty_log(fault):
    return fault.faulty()


@cache
def sound_audit(sound):
    return audit(io.BytesIO(sound()))


def catcher(fault):
    """The class behind the check that a fault names."""
    with read_log(io.BytesIO(faulty_log(fault))) as log:
        checkers = [*checkers_for(find_suite(log.header.protocol), log.header.problem), Form]
    if log.header.protocol not in BUILT_IN:
        checkers += BLOCK_CHECKERS
    return next(checker for checker in checkers if checker.name == fault.check)


@each_fault
def test_a_fault_violates_its_check(fault):
    result = audit(io.BytesIO(faulty_log(fault)))
    check = check_named(result, fault.check)
    assert (check.status, result.verdict) == ("violated", "violated"), check
    assert fault.witness in check.witness


@each_fault
def test_the_run_holds_without_the_fault(fault):
    result = sound_audit(fault.sound)
    assert result.verdict == "holds", [check for check in result.checks if check.witness]
    assert fault.protocol == (result.protocol if result.protocol in BUILT_IN else "custom")


@pytest.mark.parametrize(
    ("protocol", "problem"),
    [*((name, None) for name in BUILT_IN), *(("custom", problem) for problem in PROBLEMS)],
)
def test_every_check_catches_a_fault(protocol, problem):
    checkers = checkers_for(find_suite(protocol), problem)
    caught = {catcher(fault) for fault in FAULTS}
    assert [checker.name for checker in checkers if checker not in caught] == []


def test_every_check_of_a_block_catches_a_fault():
    caught = {base for fault in FAULTS for base in catcher(fault).__mro__}
    assert [checker.name for checker in BLOCK_CHECKERS if checker not in caught] == []


def test_the_catalogue_is_large_and_can_be_listed():
    assert len({(fault.protocol, fault.name) for fault in FAULTS}) == len(FAULTS) >= 40
    assert {fault.protocol for fault in FAULTS} == {*BUILT_IN, "custom"}
    assert [f.name for f in FAULTS if not f.description or "\n" in f.description] == []
    assert [f.name for f in FAULTS if not f.witness] == []
