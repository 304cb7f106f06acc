"""A floor plan, whatever kind of file it came from."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from shapely import MultiPolygon, Polygon

Points = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class VenuePlan:
    """Lengths are in metres, about the origin of the plan's own coordinates."""

    walkable: Polygon | MultiPolygon
    """The floor less its obstacles; valid and not empty."""
    walls: list[Points] = field(default_factory=list)
    """Polylines of no thickness, each (n, 2). A closed one ends with its first point."""
    exits: dict[str, Points] = field(default_factory=dict)
    """Two points for a line; three or more, the first not repeated, for an area."""
    start_areas: dict[str, Polygon] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """A sentence for each thing that was ignored, mended or assumed."""
