"""The network files of TNTP (Transportation Networks for Research)."""

import re

from hybridsp.reference.errors import InputError

from .builder import Builder, parse_count, parse_weight
from .values import shown

_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")


def read(text: str, builder: Builder) -> None:
    metadata = dict(re.findall(r"<([A-Z ]+)>[ \t]*(\d+)", text))
    if "NUMBER OF LINKS" not in metadata or "NUMBER OF NODES" not in metadata:
        raise InputError(
            "this TNTP file declares no nodes and links; give the one named *_net.tntp"
        )
    n = parse_count(metadata["NUMBER OF NODES"], "a size")
    declared = parse_count(metadata["NUMBER OF LINKS"], "a size")
    builder.add_numbered_nodes(n, declared)
    builder.directed = True
    ends: set[int] = set()
    names = list(_COLUMNS)
    for line in builder.lines(text, ("<", "#")):
        if line.startswith("~"):
            heading = re.sub(r"\(.*?\)|[~;]", "", line.lower()).strip()
            cells = re.split(r"\s*\t\s*|  +" if re.search(r"\t|  ", heading) else " ", heading)
            if "length" in cells[2:]:
                names = [cell.replace(" ", "_") for cell in cells[2:]]
            continue
        fields = line.partition(";")[0].split()
        if len(fields) < 3 + names.index("length"):
            raise InputError(f"expected a link's ends, capacity and length, found {shown(line)}")
        u, v = (parse_count(field, "a node number") for field in fields[:2])
        ends |= {u, v}
        builder.add_edge(u, v, dict(zip(names, map(parse_weight, fields[2:]), strict=False)))
    if not ends <= builder.nodes.keys():  # some networks number their nodes with gaps
        builder.nodes = {node: {} for node in sorted(ends)}
    builder.line = None
    builder.check_edge_count(declared, "<NUMBER OF LINKS>")
    if metadata.get("FIRST THRU NODE", "1") not in ("0", "1"):
        builder.notices.append("<FIRST THRU NODE> is ignored: paths may pass through zones.")
