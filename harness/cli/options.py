"""Arguments and options that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option


def as_typed(name: str) -> str:
    """A name from the command line, also where an ASCII locale left its UTF-8 undecoded."""
    return name.encode(errors="surrogateescape").decode(errors="replace")


IsolationChoice = Literal["all", "sample", "off"]
ProtocolName = Annotated[
    str,
    Argument(metavar="PROTOCOL", help="A name from 'hybridsp protocols', or module:function."),
]
GraphSpec = Annotated[
    str,
    Argument(
        metavar="GRAPH",
        help="A file, topohub:topozoo/VtlWavenet2011, or a family such as path:256 or grid:32x32.",
    ),
]
LogPath = Annotated[Path, Argument(metavar="LOG", help="A round log, plain or .zst.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Verbose = Annotated[
    bool, Option("--verbose", "-v", help="Print the whole table of checks, and every witness.")
]
Seed = Annotated[int, Option(metavar="N", help="Determines every random choice.")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set a parameter; 'hybridsp protocols' lists them."),
]
Sources = Annotated[
    list[str] | None,
    Option(
        metavar="NODE", help="The source, by default the first node. Repeat it for multi-source."
    ),
]
AsPrinted = Annotated[
    bool, Option("--as-printed", help="Follow the paper's text, without the repairs.")
]
Constants = Annotated[
    Literal["practical", "proof"],
    Option(
        help="practical: defaults with which small runs use the skeleton. proof: the constants of "
        "the paper's proofs."
    ),
]
Checkers = Annotated[
    list[str] | None,
    Option("--checker", metavar="MODULE:CLASS", help="Also run a checker of your own."),
]

MaxWeight = Annotated[
    int | None, Option(metavar="W", help="Give a family seeded random weights from 1 to W.")
]
Weight = Annotated[
    str | None,
    Option(metavar="NAME", parser=as_typed, help="The attribute or column that holds the weight."),
]
Unweighted = Annotated[bool, Option("--unweighted", help="Give every edge the weight 1.")]
LargestComponent = Annotated[
    bool, Option("--largest-component", help="Keep only the largest component.")
]
RoundWeights = Annotated[
    int | None, Option(metavar="PLACES", help="Round weights to this many decimal places.")
]
MinWeight = Annotated[float | None, Option(metavar="W", help="Raise lighter weights to this.")]
Format = Annotated[
    str | None, Option(metavar="NAME", help="The file's format, if its content is ambiguous.")
]
Ends = Annotated[
    str | None,
    Option(metavar="A,B", parser=as_typed, help="The two columns of a table that an edge joins."),
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The file's text encoding, such as cp1252.")
]


def parse_settings(settings: Iterable[str] | None) -> dict[str, str]:
    """The pairs of ``--set KEY=VALUE``; of two for one key the later counts."""
    parsed = {}
    for setting in settings or ():
        key, equals, value = setting.partition("=")
        if not equals:
            raise ValueError(f"--set takes KEY=VALUE, not {setting!r}")
        parsed[key.strip()] = value.strip()
    return parsed
