"""The pages of the manual that come from the code. `make docs` writes them."""

import inspect
import re
from pathlib import Path

from hybridsp.checkers.problems.answers import PROBLEMS
from hybridsp.checkers.suites import BLOCKS, checkers_for, checkers_of_block, find_suite
from hybridsp.checkers.verdict import Form
from hybridsp.harness.protocols.records import RECORDS
from tests.certificates.bundle import page as statements
from tests.faults.catalog import all_faults
from tests.variants.catalog import all_variants

DOCS = Path(__file__).parents[2] / "docs"
CHECKS = """\
<!-- Written by `make docs`; change the code, not this page. -->

# The checks

Each audit prints what its checks state. Here a name links to the check's source, whose docstring
says what a case is and when it cannot tell. The guide explains
[the four kinds](../guide/running.md#who-is-to-blame). † marks a statement that
[the errata](../findings/errata.md) refute; only `--as-printed` runs are held to it.

Every log gets the model checks {model}. A run can add
[`isolation`](own-protocols.md#isolation),
[`high-probability`](../guide/running.md#which-status) and
[`strict`](../guide/grading.md), and a declaration {bound}.
{form} is listed only if the checks could not follow the log.
Your own protocol's answers go to the check of its problem: {problems}.

## Blocks

These come with each call, in any protocol. A check stands only in the first row that has it, with
the number of its statement in the paper.

{blocks}

## Built-in protocols

Each also gets the checks of its blocks, and shares some with the related protocols above it.

{protocols}

## Can they fail?

`tests/faults` holds {faults} faults: doctored logs with a valid digest, and faulty node programs.
Each must be `violated`, with the right witness, by the check meant for it. The same run without the
fault must hold, and every check must catch at least one. `tests/variants` holds {variants} harmless
changes, which may violate transcript checks only. A change that the log cannot tell from a bug can
still violate a lemma check: a larger x violates `seeding` where the radius is n − 1 anyway.
"""


def link(checker, text=None):
    module = inspect.getmodule(checker)
    path = module.__name__.removeprefix("hybridsp.").replace(".", "/")
    path += "/__init__" * hasattr(module, "__path__")
    numbered = re.match(r"(?:Lemma|Theorem|Fact|Definition)s? (\w\.\d+)", checker.statement)
    number = f" ({numbered[1]})" if numbered else ""
    return f"[`{text or checker.name}`](../../{path}.py){'†' * checker.refuted}{number}"


def table(title, sections, seen):
    """Each checker stands in the first row that has it."""
    rows = [(title, "Lemma and answer checks", "Transcript and model checks"), ("---",) * 3]
    for name, checkers in sections.items():
        new = [checker for checker in checkers if checker not in seen]
        seen.update(new)
        kinds = (("lemma", "answer"), ("transcript", "model"))
        cells = (", ".join(link(c) for c in new if c.kind in some) for some in kinds)
        rows.append((f"`{name}`", *cells))
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def checks_page():
    *model, bound = checkers_for(None, None)
    seen = {*model, bound}
    suites = {name: checkers_for(find_suite(name), None) for name in RECORDS}
    return CHECKS.format(
        model=", ".join(map(link, model)),
        bound=link(bound),
        form=link(Form),
        problems=", ".join(link(checker, name) for name, checker in PROBLEMS.items()),
        blocks=table("Block", {name: checkers_of_block(name) for name in BLOCKS}, seen),
        protocols=table("Protocol", suites, seen),
        faults=len(all_faults()),
        variants=len(all_variants()),
    )


PAGES = {DOCS / "reference" / "checks.md": checks_page, statements.PATH: statements.text}

if __name__ == "__main__":
    for path, render in PAGES.items():
        path.write_text(render(), "utf-8")
