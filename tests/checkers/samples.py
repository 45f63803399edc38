"""Write the stored logs of the current format: `python -m tests.checkers.samples`.

Never run it for a format that has been released.
"""

import json
from pathlib import Path

from hybridsp.checkers import audit
from hybridsp.harness import run
from hybridsp.reference.log import FORMAT_VERSION
from hybridsp.reference.protocols import PROTOCOLS
from tests.faults.butterfly import every_primitive
from tests.harness.test_declaration import lucky_sum

RUNS = {name: (name, "cycle:6", {}) for name in PROTOCOLS} | {
    "as-printed": ("exact-sssp", "path:4", {"as_printed": True}),
    "blocks": (every_primitive, "cycle:6", {}),
    "declared": (lucky_sum, "path:6", {}),
}

if __name__ == "__main__":
    folder = Path(__file__).parents[1] / "data" / f"logs-v{FORMAT_VERSION}"
    folder.mkdir(exist_ok=True)
    lines = []
    for name, (protocol, graph, options) in RUNS.items():
        log = folder / f"{name}.jsonl.zst"
        run(protocol, graph, log=log, **options)
        found = audit(log).to_json()
        kept = {key: found[key] for key in ("verdict", "rounds", "messages", "drops")}
        lines.append(f'  "{log.name}": {json.dumps(kept)}')
    (folder / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
