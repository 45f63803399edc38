"""The pages of the manual that come from the code. `make docs` writes them."""

import inspect
from collections import defaultdict
from pathlib import Path

from hybridsp.checkers.problems.answers import PROBLEMS
from hybridsp.checkers.suites import PACKAGES, checkers_for, find_suite
from hybridsp.harness.catalogue import PARAMETER_COLUMNS, parameter_rows, protocol_rows
from hybridsp.reference.instance import ENGINE_PARAMETERS, parameters_of
from hybridsp.reference.protocols import PROTOCOLS, built_in
from tests.faults.catalog import all_faults

DOCS = Path(__file__).parents[2] / "docs"
BANNER = "<!-- Written by `make docs`; change the code, not this page. -->"


def table(header, rows):
    def line(cells):
        return "| " + " | ".join(" ".join(c.split()).replace("|", r"\|") for c in cells) + " |"

    return "\n".join([line(header), "|---" * len(header) + "|", *map(line, rows)])


def code(names):
    return ", ".join(f"`{name}`" for name in names)


def parameter_table(parameters):
    return table(PARAMETER_COLUMNS, [(f"`{n}`", text) for n, text in parameter_rows(parameters)])


def parameters_page():
    yield "# Protocols and parameters"
    yield "`--set KEY=VALUE` sets a parameter. `hybridsp protocols` prints the same lists."
    yield "## Every protocol: the model and the engine"
    yield parameter_table(ENGINE_PARAMETERS)
    for name, _, summary in protocol_rows():
        yield f"## `{name}`"
        yield summary
        if own := parameters_of(built_in(name)):
            yield parameter_table(own)


def checks_page():
    users = defaultdict(list)
    for name in PACKAGES:
        for checker in checkers_for(find_suite(name), None):
            users[checker].append(name)
    for problem in PROBLEMS:
        for checker in checkers_for(None, problem):
            users[checker].append(f"problem={problem}")
    sections = defaultdict(list)
    for checker, names in users.items():
        protocols = [name for name in names if name in PROTOCOLS]
        everywhere = len(protocols) == len(PROTOCOLS)
        title = "Every built-in protocol" if everywhere else code(protocols or names)
        sections[title].append(checker)

    yield "# The checks"
    yield (
        "Each check recomputes the truth by its own means. [Runs and audits](running.md) explains "
        "the statuses, and each protocol's page gives the explicit bounds. A check marked † tests "
        "a statement that [the errata](errata.md) refute, and runs only under `--as-printed`."
    )
    for title, checkers in sections.items():
        yield f"## {title}"
        rows = [
            (f"`{c.name}`" + " †" * c.refuted, c.statement, inspect.getdoc(c)) for c in checkers
        ]
        yield table(("Check", "Statement", "What it examines"), rows)


def faults_page():
    faults, by_protocol = all_faults(), defaultdict(list)
    for fault in faults:
        by_protocol[fault.protocol].append(fault)
    yield "# Seeded faults"
    yield (
        f"A check that cannot fail is worthless, so the tests hold {len(faults)} faults, in "
        "`tests/faults`: real logs that were doctored and given a valid digest, and faulty node "
        "programs. Each must come out `violated`, with the right witness, by the check meant for "
        "it. The same run without the fault must hold, and every check must catch at least one."
    )
    for name in (*PROTOCOLS, "custom"):
        yield "## A protocol of one's own" if name == "custom" else f"## `{name}`"
        yield table(
            ("Fault", "Caught by"), [(f.description, f"`{f.check}`") for f in by_protocol[name]]
        )


PAGES = {"parameters.md": parameters_page, "checks.md": checks_page, "faults.md": faults_page}


def render(name):
    return "\n\n".join([BANNER, *PAGES[name]()]) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (DOCS / page).write_text(render(page), "utf-8")
