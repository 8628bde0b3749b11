"""Gravity, and the SI value of each customary unit: `600 * L_H` is 600 L/h in m³/s."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
# A float or an array of floats. The result has the kind of the arguments, which a union can't say.
Values: TypeAlias = Any

GRAVITY = 9.81  # m/s², as the sources take it
L_H = 1e-3 / 3600
M3_H = 1 / 3600
MM = 1e-3
MM2 = 1e-6
