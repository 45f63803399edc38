"""The pages of the manual that come from the code. `make docs` writes them."""

import inspect
from collections import Counter
from pathlib import Path

from hybridsp.checkers.core.verdict import Form
from hybridsp.checkers.problems.answers import PROBLEMS
from hybridsp.checkers.suites import BLOCKS, PACKAGES, checkers_for, checkers_of_block, find_suite
from hybridsp.harness.catalogue import PARAMETER_COLUMNS, parameter_rows, protocol_rows
from hybridsp.reference.instance import ENGINE_PARAMETERS, parameters_of
from hybridsp.reference.protocols import PROTOCOLS, built_in
from tests.faults.catalog import all_faults
from tests.variants.catalog import all_variants

DOCS = Path(__file__).parents[2] / "docs"
REFERENCE = DOCS / "reference"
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
    sections = {"Every log": [*checkers_for(None, None), Form]}
    sections |= {f"Problem `{name}`": [checker] for name, checker in PROBLEMS.items()}
    sections |= {f"Block `{name}`": checkers_of_block(name) for name in BLOCKS}
    sections |= {f"Protocol `{name}`": checkers_for(find_suite(name), None) for name in PACKAGES}
    yield "# The checks"
    yield (
        "A check is described where it first appears. A check marked † tests a statement that "
        "[the errata](../findings/errata.md) refute, and runs only under `--as-printed`."
    )
    seen = set()
    for title, checkers in sections.items():
        yield f"## {title}"
        new = [checker for checker in checkers if checker not in seen]
        if old := [c.name for c in checkers if c in seen and c not in sections["Every log"]]:
            yield f"From above: {code(old)}."
        seen.update(new)
        rows = [
            (f"`{c.name}`" + " †" * c.refuted, c.kind, c.statement, inspect.getdoc(c)) for c in new
        ]
        if rows:
            yield table(("Check", "Kind", "Statement", "What it examines"), rows)


def faults_page():
    faults, variants = all_faults(), all_variants()
    yield "# Seeded faults and harmless variants"
    yield (
        f"A check that cannot fail is worthless, so `tests/faults` holds {len(faults)} faults: "
        "real logs that were doctored and given a valid digest, and faulty node programs. Each "
        "must come out `violated`, with the right witness, by the check meant for it. The same run "
        "without the fault must hold, and every check must catch at least one."
    )
    yield (
        f"A lemma that is blamed wrongly is worse, so `tests/variants` holds {len(variants)} "
        "changes that leave every statement true. Each may violate transcript checks only."
    )
    rows = []
    for name in (*PROTOCOLS, "custom"):
        caught = Counter(fault.check for fault in faults if fault.protocol == name)
        harmless = code(variant.name for variant in variants if variant.protocol == name)
        title = "one's own" if name == "custom" else f"`{name}`"
        rows.append((title, ", ".join(f"`{c}` {k}" for c, k in caught.items()), harmless))
    yield table(("Protocol", "Faults, by the check that catches them", "Variants"), rows)


PAGES = {"parameters.md": parameters_page, "checks.md": checks_page, "faults.md": faults_page}


def render(name):
    return "\n\n".join([BANNER, *PAGES[name]()]) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (REFERENCE / page).write_text(render(page), "utf-8")
