"""The values that ``--set`` takes, and their ranges."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from .errors import InputError

Value = int | float | str


@dataclass(frozen=True)
class Parameter:
    """A public parameter: a number in a range, or one of some texts."""

    name: str
    type: type[int] | type[float] | type[str]
    meaning: str = ""
    default: Value | None = None
    low: float = 0
    high: float = 10**9
    choices: tuple[str, ...] = ()
    """The texts that it takes; a number may have some beside its range."""

    def __post_init__(self) -> None:
        if isinstance(self.choices, str):  # ("auto") for ("auto",)
            object.__setattr__(self, "choices", (self.choices,))

    @property
    def valid(self) -> str:
        """Its values, in words."""
        if self.type is str:
            return ", ".join(self.choices) or "any text"
        noun = "an integer" if self.type is int else "a number"
        return " or ".join((f"{noun} from {self.low:g} to {self.high:g}", *self.choices))

    def parse(self, value: object) -> Value:
        """The value with its right type, from a number or from the command line's text."""
        if value in self.choices or (self.type is str and not self.choices):
            return str(value)
        with suppress(ValueError):  # it is no number
            number = math.nan if self.type is str else float(str(value))
            if self.low <= number <= self.high and (self.type is float or number.is_integer()):
                return self.type(number)
        raise InputError(f"{self.name}={value} is out of range; {self.name} takes {self.valid}")


def parse_all(
    owner: str, known: Iterable[Parameter], given: Mapping[str, object]
) -> dict[str, Value]:
    """Parse the given values; an unknown name is refused with the valid ones listed."""
    by_name = {parameter.name: parameter for parameter in known}
    for name in given:
        if name == "constants" and name not in by_name:
            raise InputError("the constants are no parameter; choose them with --constants")
        if name not in by_name:
            raise InputError(f"{owner} has no parameter {name!r}; it takes {', '.join(by_name)}")
    return {name: by_name[name].parse(value) for name, value in given.items()}
