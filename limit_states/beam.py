"""Margins of a simply supported rectangular beam under a uniform load.

Each is g = (capacity − demand) / reference. The reference only scales g: it moves neither the failure
region nor β. Dividing by the capacity instead would flip the sign where a normal strength is negative.
`load` is per area, in MPa; the beam carries `load * spacing` per length.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Values = float | NDArray[np.floating[Any]]

_BENDING_REFERENCE = 30.0  # MPa
_SHEAR_REFERENCE = 3.0  # MPa
_MOE_REFERENCE = 12_000.0  # MPa


def bending(strength: Values, load: Values, *, spacing: Values, span: Values, width: Values, depth: Values) -> Values:
    """Return the margin of `strength` over the bending stress 3·q·s·L² / (4·b·h²), divided by 30 MPa.

    Parameters
    ----------
    strength : float or ndarray
        In MPa.
    load : float or ndarray
        Per area, in MPa. No load duration and no model uncertainty is added.
    spacing, span, width, depth : float or ndarray
        In mm.

    Examples
    --------
    >>> import limit_states
    >>> round(limit_states.bending(45.0, 0.002, spacing=1000, span=10_000, width=100, depth=500), 6)
    1.3
    """
    return (strength - load * (0.75 * spacing * span**2 / (width * depth**2))) / _BENDING_REFERENCE


def shear(strength: Values, load: Values, *, spacing: Values, span: Values, width: Values, depth: Values) -> Values:
    """Return the margin of `strength` over the shear stress at a support, 3·q·s·L / (4·b·h), divided by 3 MPa.

    Parameters
    ----------
    strength : float or ndarray
        In MPa.
    load : float or ndarray
        Per area, in MPa. No load duration and no model uncertainty is added.
    spacing, span, width, depth : float or ndarray
        In mm.

    Examples
    --------
    >>> import limit_states
    >>> round(limit_states.shear(3.3, 0.002, spacing=1000, span=10_000, width=100, depth=500), 6)
    1.0
    """
    return (strength - load * (0.75 * spacing * span / (width * depth))) / _SHEAR_REFERENCE


def deflection(
    moe: Values, load: Values, *, spacing: Values, span: Values, width: Values, depth: Values, span_ratio: Values
) -> Values:
    """Return the margin of `moe` over that at which 5·q·s·L⁴ / (384·E·I) is just allowed, divided by 12,000 MPa.

    Parameters
    ----------
    moe : float or ndarray
        In MPa.
    load : float or ndarray
        Per area, in MPa.
    spacing, span, width, depth : float or ndarray
        In mm.
    span_ratio : float
        The deflection may be the span over this.

    Examples
    --------
    >>> import limit_states
    >>> round(limit_states.deflection(12e3, 0.002, spacing=1000, span=10e3, width=100, depth=500, span_ratio=240), 6)
    0.5
    """
    inertia = width * depth**3 / 12
    return (moe - load * (5 * spacing * span**3 * span_ratio / (384 * inertia))) / _MOE_REFERENCE
