"""GraphML and GEXF, with the keys' defaults applied and entity declarations refused."""

import re
from typing import Any, NamedTuple
from xml.parsers import expat

from hybridsp.reference.errors import InputError

from .builder import Builder
from .limits import check_nesting
from .values import number_or_text, shown
from .weights import weight_candidates

_NUMERIC_TYPES = ("int", "integer", "long", "short", "float", "double", "bigdecimal")
_EDGE_MARKUP = ("id", "source", "target", "directed", "sourceport", "targetport")


class _Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    data: dict[str, Any]
    text: list[str]

    def required(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"this <{self.tag}> has no {name!r}")
        return self.attributes[name].strip()


class _Reader:
    """Streams the document, so that limits apply early and every error has its line."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.open: list[_Element] = []
        self.keys: dict[tuple[str, str], _Element] = {}  # by "node" or "edge", and by id
        self.format = ""  # the root's tag, once a graph has started
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = lambda text: self.open[-1].text.append(text)
        self.parser.EntityDeclHandler = self.refuse_entity

    def refuse_entity(self, name: str, *_: object) -> None:
        self.builder.line = self.parser.CurrentLineNumber
        raise InputError(f"the XML entity {shown(name)} could expand without limit; write it out")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.builder.line = self.parser.CurrentLineNumber
        element = _Element(name.rpartition(":")[2], attributes, {}, [])
        self.open.append(element)
        check_nesting(len(self.open))
        match [opened.tag for opened in self.open[-2:]]:
            case [root] if root not in ("graphml", "gexf"):
                raise InputError(f"this is XML but not GraphML or GEXF: its root is {shown(name)}")
            case "graphml", "key":
                self.keys |= {(kind, element.required("id")): element for kind in ("node", "edge")}
            case "attributes", "attribute":  # GEXF's key, whose id is unique only in its class
                kind = self.open[-2].attributes.get("class", "node")
                self.keys[kind, element.required("id")] = element
            case "attvalues", "attvalue":
                owner = self.open[-3]
                key = attributes.get("for") or element.required("id")
                name, value = self.entry(owner.tag, key, element.required("value"))
                changes = owner.tag == "edge" and owner.data.get(name, value) != value
                if changes and weight_candidates([name]):
                    raise InputError(f"this edge has several values of {name!r}; export only one")
                owner.data[name] = value
            case "graphml" | "gexf" as root, "graph":
                if self.format:
                    raise InputError("a second graph starts here; keep one graph in a file")
                self.format = root
                default = attributes.get("edgedefault", attributes.get("defaultedgetype"))
                self.builder.directed = default == "directed"
            case "graph" | "nodes", "node":
                self.builder.add_node(element.required("id"), element.data)
            case "graph" | "edges", "edge":
                self.add_edge(element)
            case "graph", "hyperedge":
                raise InputError("hyperedges are outside the model; replace them with edges")
            case "graphml" | "node" | "edge", "node" | "edge":
                raise InputError(f"this <{element.tag}> is not directly inside a <graph>")

    def add_edge(self, edge: _Element) -> None:
        self.builder.directed |= edge.attributes.get("directed") == "true"
        edge.data.update(item for item in edge.attributes.items() if item[0] not in _EDGE_MARKUP)
        if self.format == "gexf":
            self.builder.directed |= edge.attributes.get("type") == "directed"
            if "weight" in edge.data:
                edge.data["weight"] = number_or_text(edge.data["weight"])
        self.builder.add_edge(edge.required("source"), edge.required("target"), edge.data)

    def end(self, _: str) -> None:
        element = self.open.pop()
        if element.tag in ("data", "default") and (text := "".join(element.text).strip()):
            owner = self.open[-1]
            if owner.tag in ("key", "attribute"):
                owner.data["default"] = text
            elif owner.tag in ("node", "edge"):
                owner.data.update([self.entry(owner.tag, element.required("key"), text)])

    def entry(self, kind: str, key: str, text: str) -> tuple[str, object]:
        declared = self.keys[kind, key].attributes if (kind, key) in self.keys else {}
        numeric = declared.get("attr.type", declared.get("type")) in _NUMERIC_TYPES
        name = declared.get("attr.name", declared.get("title", key))
        return name, number_or_text(text) if numeric else text


def read(text: str, builder: Builder) -> None:
    reader = _Reader(builder)
    try:  # XML forbids blank lines before the declaration. Moving them behind it keeps the lines.
        reader.parser.Parse(re.sub(r"\A(\s++)([^>]*+>)", r"\2\1", text), True)
    except expat.ExpatError as error:
        builder.line = error.lineno
        raise InputError(f"broken XML: {expat.ErrorString(error.code)}") from None
    owners = {"node": list(builder.nodes.values()), "edge": [edge[2] for edge in builder.edges]}
    for (kind, key), element in reader.keys.items():
        if "default" in element.data and element.attributes.get("for", kind) in (kind, "all"):
            for data in owners.get(kind, []):
                data.setdefault(*reader.entry(kind, key, element.data["default"]))
    if reader.format == "gexf":
        builder.default_to_unit_weight()
