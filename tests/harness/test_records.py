"""A built-in protocol is its program, its suite and its record. The harness has no other list."""

import ast
import re
from dataclasses import replace
from pathlib import Path

import pytest

import hybridsp.harness
from hybridsp.certificates.rows import BASELINE
from hybridsp.checkers.suites import BUILT_IN, law_of
from hybridsp.harness.batches.subject import Subject
from hybridsp.harness.protocols.record import Record, values_at
from hybridsp.harness.protocols.records import LEAST_LAMBDA, RECORDS
from hybridsp.reference.blocks.flooding import MIN_SCHEDULED_LAMBDA
from hybridsp.reference.protocols import PROTOCOLS, built_in

HARNESS = Path(hybridsp.harness.__file__).parent


@pytest.mark.parametrize("name", sorted({*PROTOCOLS, *BUILT_IN, *RECORDS}))
def test_a_protocol_has_its_program_its_suite_and_its_record(name):
    module = name.replace("-", "_")
    missing = []
    if name not in PROTOCOLS:
        missing.append(f"its program, as {module} in reference/protocols/{module}.py")
    if name not in BUILT_IN:
        missing.append(f"its suite, as SUITE in checkers/suites/{module}.py")
    if name not in RECORDS:
        missing.append(f'its record, as "{name}": Record() in harness/protocols/records.py')
    if missing:
        pytest.fail(f"{name} is incomplete. Add {', and '.join(missing)}.")
    assert built_in(name).name == name, f'write @protocol("{name}", ...) above {module}'


def test_the_papers_protocols_are_listed_before_the_variants(cli):
    is_variant = [bool(law_of(name).variant) for name in RECORDS]
    assert is_variant == sorted(is_variant)
    listed = re.findall(r"^[a-z-]+", cli("protocols").out, re.MULTILINE)
    assert [word for word in listed if word in RECORDS] == list(RECORDS)
    assert ", ".join(RECORDS) in cli("run", "nothing", "path:2").err


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_sets_only_parameters_that_its_protocol_has(name):
    """`fuzz` would leave out a misspelt one without a word."""
    record = RECORDS[name]
    Subject.of(name, parameters=record.exhaust_parameters)
    for each in (*record.deep_trees, *record.aims, *record.extra_runs):
        Subject.of(name, parameters=values_at(each.parameters, 30))


def test_the_records_have_the_floods_least_lambda():
    assert LEAST_LAMBDA == MIN_SCHEDULED_LAMBDA


def test_a_users_protocol_with_a_built_in_name_is_searched_with_the_defaults():
    ours = built_in("recursive-sssp")
    namesake = replace(ours, program=lambda node: ours.program(node))
    assert Subject.of(ours).record == RECORDS[ours.name] != Record()
    assert Subject.of(namesake).record == Record()


def is_exempt(node):
    """Docstrings, the demo, and tests of a problem, since one problem has a protocol's name."""
    if isinstance(node, ast.Expr):
        return isinstance(node.value, ast.Constant)
    if isinstance(node, ast.FunctionDef):
        return "demo" in node.name
    if isinstance(node, ast.Assign):
        return "DEMO" in ast.unparse(node.targets[0])
    return isinstance(node, ast.Compare) and ast.unparse(node.left).endswith("problem")


def protocols_named(node):
    """The built-in protocols that this code has as a string, or imports."""
    if is_exempt(node):
        return set()
    words = []
    if isinstance(node, ast.Constant):
        words = [node.value]
    elif isinstance(node, ast.Import | ast.ImportFrom):
        path = re.search(r"(?:reference\.protocols|checkers\.suites)\b(.*)", ast.unparse(node))
        words = re.findall(r"[\w-]+", path[1].replace("_", "-")) if path else []
    named = {word for word in words if word in PROTOCOLS and word != BASELINE}
    return named.union(*map(protocols_named, ast.iter_child_nodes(node)))


@pytest.mark.parametrize(
    ("code", "named"),
    [
        ("if name == 'multi-source': pass", {"multi-source"}),
        ("SLOW = {'tree-sssp': 1}", {"tree-sssp"}),
        ("from hybridsp.reference.protocols.eps_apsp import x", {"eps-apsp"}),
        ("if protocol.problem == 'multi-source': pass", set()),
    ],
)
def test_a_name_in_code_is_found(code, named):
    assert protocols_named(ast.parse(code)) == named


def test_only_the_records_name_a_built_in_protocol():
    found = {
        path.relative_to(HARNESS).as_posix(): protocols_named(ast.parse(path.read_text("utf-8")))
        for path in HARNESS.rglob("*.py")
    }
    assert found.pop("protocols/records.py") == set(RECORDS) - {BASELINE}
    elsewhere = {path: names for path, names in found.items() if names}
    assert not elsewhere, "give `Record` a field for this, in harness/protocols/record.py"
