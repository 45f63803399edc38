"""GraphML and GEXF, with the keys' defaults applied and entity declarations refused."""

from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from hybridsp.reference.errors import InputError

from .builder import Builder
from .limits import check_nesting
from .values import number_or_text, shown
from .weights import weight_candidates

_NUMERIC_TYPES = ("int", "integer", "long", "short", "float", "double", "bigdecimal")
_EDGE_MARKUP = ("id", "source", "target", "directed", "sourceport", "targetport")


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    data: dict[str, Any] = field(default_factory=dict)
    text: list[str] = field(default_factory=list)

    def required(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"this <{self.tag}> has no {name!r}")
        return self.attributes[name].strip()


class _Reader:
    """Streams the document, so that limits apply early and every error has its line."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.open: list[_Element] = []
        self.keys: dict[str, _Element] = {}
        self.graphs = 0
        self.gexf = False
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = lambda text: self.open[-1].text.append(text)
        self.parser.EntityDeclHandler = self.refuse_entity

    def refuse_entity(self, name: str, *_: object) -> None:
        self.builder.line = self.parser.CurrentLineNumber
        raise InputError(
            f"the XML entity {shown(name)} could expand without limit; replace it by its text"
        )

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.builder.line = self.parser.CurrentLineNumber
        element = _Element(name.rpartition(":")[2], attributes)
        if not self.open and element.tag not in ("graphml", "gexf"):
            raise InputError(f"this is XML but not GraphML or GEXF: its root is {shown(name)}")
        self.gexf |= not self.open and element.tag == "gexf"
        parent = self.open[-1].tag if self.open else ""
        self.open.append(element)
        check_nesting(len(self.open))
        match parent, element.tag:
            case "graphml", "key":
                self.keys[element.required("id")] = element
            case "attributes", "attribute":  # GEXF's key, whose id is unique only in its class
                owner = self.open[-2].attributes.get("class", "node")
                key = element.required("id")
                self.keys[f"{owner} {key}"] = element
                attributes |= {"for": owner, "attr.name": attributes.get("title", key)}
                attributes["attr.type"] = attributes.get("type", "")
            case "attvalues", "attvalue":
                self.add_value(element, self.open[-3])
            case "graphml" | "gexf", "graph":
                self.graphs += 1
                if self.graphs > 1:
                    raise InputError("a second graph starts here; keep one graph in a file")
                kind = attributes.get("edgedefault", attributes.get("defaultedgetype"))
                self.builder.directed = kind == "directed"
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
        self.builder.directed |= edge.attributes.get("type") == "directed" and self.gexf
        edge.data.update(item for item in edge.attributes.items() if item[0] not in _EDGE_MARKUP)
        if self.gexf and "weight" in edge.data:
            edge.data["weight"] = number_or_text(edge.data["weight"])
        self.builder.add_edge(edge.required("source"), edge.required("target"), edge.data)

    def add_value(self, element: _Element, owner: _Element) -> None:
        key = element.attributes.get("for") or element.required("id")
        name, value = self.entry(f"{owner.tag} {key}", element.required("value"))
        name = name if f"{owner.tag} {key}" in self.keys else key
        conflicts = owner.data.get(name, value) != value
        if owner.tag == "edge" and conflicts and weight_candidates([name]):
            raise InputError(f"this edge has several values of {name!r}; export one point in time")
        owner.data[name] = value

    def end(self, _: str) -> None:
        element = self.open.pop()
        text = "".join(element.text).strip() if element.tag in ("data", "default") else ""
        if text:
            owner = self.open[-1]
            if owner.tag in ("key", "attribute"):
                owner.data["default"] = text
            elif owner.tag in ("node", "edge"):
                name, value = self.entry(element.required("key"), text)
                owner.data[name] = value

    def entry(self, key: str, text: str) -> tuple[str, object]:
        declared = self.keys[key].attributes if key in self.keys else {}
        numeric = declared.get("attr.type") in _NUMERIC_TYPES
        return declared.get("attr.name", key), number_or_text(text) if numeric else text

    def apply_defaults(self) -> None:
        owners = {
            "node": list(self.builder.nodes.values()),
            "edge": [data for _, _, data in self.builder.edges],
        }
        for key, element in self.keys.items():
            for tag, records in owners.items():
                if "default" in element.data and element.attributes.get("for", tag) in (tag, "all"):
                    name, value = self.entry(key, element.data["default"])
                    for data in records:
                        data.setdefault(name, value)


def read(text: str, builder: Builder) -> None:
    reader = _Reader(builder)
    # XML forbids blank lines before the declaration. Moving them behind it keeps line numbers.
    body = text.lstrip()
    declaration, mark, rest = body.partition(">")
    try:
        reader.parser.Parse(declaration + mark + text[: -len(body)] + rest, True)
    except expat.ExpatError as error:
        builder.line = error.lineno
        raise InputError(f"broken XML: {expat.ErrorString(error.code)}") from None
    reader.apply_defaults()
    if reader.gexf:
        builder.default_to_unit_weight()
