"""Array types. A compiled function's annotations are also its signature."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]

FlagGrid = Annotated[Flags, "grid"]
IntGrid = Annotated[Ints, "grid"]
LongGrid = Annotated[Longs, "grid"]
FloatGrid = Annotated[Floats, "grid"]
