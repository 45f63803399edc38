"""Sets of tokens or nodes as Python integers, in which bit i stands for member i."""

from array import array
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

_FEW = 40  # below this, shifting beats a call into numpy


def bitset(numbers: Collection[int] | NDArray[np.intp]) -> int:
    """The bitset of some numbers."""
    if len(numbers) < _FEW:
        few = numbers.tolist() if isinstance(numbers, np.ndarray) else numbers
        low = min(few) if few else 0  # subtracted, so that only the last shift is a long one
        bits = 0
        for number in few:
            bits |= 1 << (number - low)
        return bits << low
    is_packed = isinstance(numbers, (np.ndarray, array))
    indices = np.array(numbers) if is_packed else np.fromiter(numbers, np.intp, len(numbers))
    low = indices.item(indices.argmin())
    flags = np.zeros(indices[indices.argmax()] + 1, np.bool_)
    flags[indices] = True
    return int.from_bytes(np.packbits(flags[low:], bitorder="little").tobytes(), "little") << low


def members(bits: int) -> NDArray[np.intp]:
    """The members of a bitset, in rising order."""
    packed = np.frombuffer(bits.to_bytes((bits.bit_length() + 7) // 8, "little"), dtype=np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little").view(np.bool_))


def lowest(bits: int) -> int:
    """The smallest member of a bitset that is not empty."""
    return (bits & -bits).bit_length() - 1  # `bits & -bits` keeps only the lowest bit
