"""The kinds of array that the engine passes round.

A name ends in its number of dimensions, unless that is one. Mypy does not see the number, but kernels are
compiled for it, so it must be right in a kernel's parameters and in the NamedTuples that a kernel takes.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class Layout:
    """What a kernel is compiled for: a C-contiguous array of this type and number of dimensions."""

    def __init__(self, dtype: DTypeLike, dimensions: int = 1) -> None:
        self.dtype, self.dimensions = np.dtype(dtype), dimensions


Floats = Annotated[NDArray[np.float64], Layout(np.float64)]
Floats2 = Annotated[NDArray[np.float64], Layout(np.float64, 2)]
Floats3 = Annotated[NDArray[np.float64], Layout(np.float64, 3)]
Singles3 = Annotated[NDArray[np.float32], Layout(np.float32, 3)]
Ints = Annotated[NDArray[np.int32], Layout(np.int32)]
Ints2 = Annotated[NDArray[np.int32], Layout(np.int32, 2)]
Ints3 = Annotated[NDArray[np.int32], Layout(np.int32, 3)]
Longs = Annotated[NDArray[np.int64], Layout(np.int64)]
Words = Annotated[NDArray[np.uint64], Layout(np.uint64)]
Flags = Annotated[NDArray[np.bool_], Layout(np.bool_)]
Flags2 = Annotated[NDArray[np.bool_], Layout(np.bool_, 2)]
Flags3 = Annotated[NDArray[np.bool_], Layout(np.bool_, 3)]
# Choices, by day on the last axis.
Lines = Annotated[NDArray[np.int16], Layout(np.int16)]
Lines2 = Annotated[NDArray[np.int16], Layout(np.int16, 2)]
Lines3 = Annotated[NDArray[np.int16], Layout(np.int16, 3)]
Indices = NDArray[np.signedinteger[Any]]  # of either width, so not for kernels

INF = np.inf


def quantile(ascending: Floats, part: float) -> float:
    """NumPy's own imports its masked arrays, which a short run would notice."""
    return float(np.interp(part * (len(ascending) - 1), np.arange(len(ascending)), ascending))
