"""The model, the round engine and the paper's protocols. The names here are for a user's protocol.

Read the engine in this order:

    model.py       the limits λ and γ, and the size of a message
    node.py        all that a node's program can see and do
    engine.py      what happens in one round
    scheduler.py   which nodes act in it, and how their `traffic.py` becomes mail
    adversary.py   which messages are dropped past a limit
    log.py         what is written for the audit

`instance.py` sets a run up from a `declaration.py`, a `network.py`, `inputs.py` and
`parameters.py`. `protocols/` has the algorithms, and `blocks/` the sub-protocols that they share.
"""

from .adversary import Envelope
from .declaration import Problem, Protocol, Setting, protocol
from .errors import InputError, ProgramError
from .node import Node, Program
from .parameters import Parameter
from .tokens import TokenSet

__all__ = [
    "Envelope",
    "InputError",
    "Node",
    "Parameter",
    "Problem",
    "Program",
    "ProgramError",
    "Protocol",
    "Setting",
    "TokenSet",
    "protocol",
]
