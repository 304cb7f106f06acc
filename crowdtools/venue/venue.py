"""The floor as the engine needs it: straight walls, with the exits cut out of them."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdtools.errors import InputError
from crowdtools.scenario.geometry import Geometry
from crowdtools.venue.plans.plan import Plan, Points
from crowdtools.venue.plans.reading import read_plan
from crowdtools.venue.shapes import is_wkt, place_of, polygon_of
from crowdtools.venue.walls import ON_WALL, Segments, on_hull, split_walls


@dataclass(frozen=True, eq=False)
class Venue:
    plan: Plan
    """With the scenario's own walls and exits added."""
    walls: Segments
    """Shape (n, 2, 2). Segments meet only at their ends."""
    outer: NDArray[np.bool_]
    """Which walls have all of the floor on one side, and so never stand between two people."""
    period: float | None
    """The length (m) after which x repeats."""

    @cached_property
    def digest(self) -> str:
        areas = {name: area.wkb_hex for name, area in self.plan.start_areas.items()}
        text = repr((self.as_json(), areas, self.period)).encode()
        return hashlib.sha256(text + self.walls.tobytes()).hexdigest()

    def as_json(self) -> dict[str, Any]:
        return {
            "walkable": shapely.to_wkt(self.plan.walkable, rounding_precision=-1),
            "walls": [wall.tolist() for wall in self.plan.walls],
            "exits": {name: points.tolist() for name, points in self.plan.exits.items()},
        }


def build_venue(geometry: Geometry, folder: Path) -> Venue:
    """`folder` is where a plan file is looked for."""
    drawn = _drawn_plan(geometry, folder)
    walls = drawn.walls + [_wall(k, points, drawn) for k, points in enumerate(geometry.walls)]
    listed: dict[str, Any] = drawn.exits | geometry.exits
    exits = {name: _exit(name, p, drawn) for name, p in listed.items() if p is not None}
    period = _period(drawn) if geometry.periodic else None

    segments, exits = split_walls(drawn.walkable, walls, exits, periodic=period is not None)
    plan = Plan(drawn.walkable, walls, exits, drawn.start_areas, drawn.notes)
    return Venue(plan, segments, on_hull(segments, drawn.walkable), period)


def _drawn_plan(geometry: Geometry, folder: Path) -> Plan:
    walkable = geometry.walkable
    source: Path | str
    if isinstance(walkable, str):
        source = walkable if is_wkt(walkable) else folder / walkable
    else:
        source = shapely.to_wkt(polygon_of(walkable, "geometry.walkable"), rounding_precision=-1)
    try:
        return read_plan(source, layers=geometry.layers, unit=geometry.unit)
    except InputError as error:
        raise InputError(f"geometry.walkable: {error}") from None


def _wall(number: int, points: list[tuple[float, float]], plan: Plan) -> Points:
    line = shapely.LineString(points)
    if line.length == 0:
        raise InputError(f"geometry.walls[{number}]: has no length. Give two different points.")
    if not shapely.dwithin(line, plan.walkable, ON_WALL):
        raise InputError(
            f"geometry.walls[{number}]: lies outside the floor, near {place_of(line)}. "
            "Move it onto the floor."
        )
    return np.array(points)


def _exit(name: str, points: Any, plan: Plan) -> Points:
    key = f"geometry.exits.{name}"
    if len(points) > 2:
        area = polygon_of(points, key)
        if not shapely.dwithin(area, plan.walkable, ON_WALL):
            raise InputError(f"{key}: lies outside the floor, near {place_of(area)}. Move it.")
        return shapely.get_coordinates(area.exterior)[:-1]
    line = shapely.LineString(points)
    if line.length <= 2 * ON_WALL:
        raise InputError(
            f"{key}: is only {line.length:g} m long. Give the two ends of the opening."
        )
    if line.intersection(plan.walkable.buffer(ON_WALL)).length <= 2 * ON_WALL:
        raise InputError(
            f"{key}: lies outside the floor, near {place_of(line)}. "
            "Draw it on the floor's edge or across the floor."
        )
    return np.array(points, dtype=float)


def _period(plan: Plan) -> float:
    left, bottom, right, top = plan.walkable.bounds
    ends = [
        plan.walkable.intersection(shapely.LineString([(x, bottom), (x, top)]))
        for x in (left, right)
    ]
    moved = shapely.transform(ends[0], lambda points: points * [0, 1] + [right, 0])
    if ends[0].length == 0 or moved.symmetric_difference(ends[1]).length > 1e-6:
        raise InputError(
            f"geometry.periodic: the floor's ends at x = {left:g} and x = {right:g} must be "
            "straight and cover the same y, so that they can be joined."
        )
    return right - left
