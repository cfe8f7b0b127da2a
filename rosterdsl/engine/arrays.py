"""The kinds of array that the engine passes round."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Indices = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]
Lines = NDArray[np.int16]  # choices, by day on the last axis

INF = np.inf
