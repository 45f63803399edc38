"""The model, the round engine and the paper's protocols: what a protocol of one's own needs."""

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
