"""The keys under `geometry` and `measure`."""

from typing import Annotated, Literal

from pydantic import Field

from crowdtools.scenario.fields import Number, Section, form, told_by

MAX_POINTS = 50_000

Coordinate = Annotated[Number, Field(ge=-1e8, le=1e8)]
Spot = tuple[Coordinate, Coordinate]
Polyline = Annotated[list[Spot], Field(min_length=2, max_length=MAX_POINTS)]
Outline = Annotated[list[Spot], Field(min_length=3, max_length=MAX_POINTS)]
Shape = Annotated[
    Annotated[str, form("text")] | Annotated[Outline, form("points")],
    told_by(lambda value: "text" if isinstance(value, str) else "points"),
]


class Geometry(Section):
    """The floor, in metres."""

    walkable: Shape
    """Its outline as points, or WKT, or a .wkt, .geojson or .dxf file beside the scenario."""
    walls: list[Polyline] = Field(default=[], max_length=MAX_POINTS)
    """Further walls, as polylines of no thickness."""
    corners: Literal["round", "none"] = "round"
    """With `none`, a wall pushes only people whose perpendicular foot lies on it."""
    periodic: Literal["x"] | None = None
    """With `x`, whoever walks off one end of the floor comes back at the other."""
    exits: dict[str, Polyline | None] = {}
    """By name: two points for a line, which opens a wall that it lies on, or more for an area.
    `null` is an exit that is not there, which a sweep can put in."""
    layers: dict[str, str | list[str]] = {}
    """Which layers of a plan file hold `walkable`, `obstacles`, `walls`, `exits`, `start_areas`."""
    unit: str | None = None
    """The unit of a plan file's coordinates, such as `mm`, where it is not stated or is wrong."""


class Measure(Section):
    """Where to measure. The first line sets the window of time for all."""

    lines: dict[str, tuple[Spot, Spot]] = {}
    """By name, two points. Each gives the column `flow_<name>`, in people/s."""
    areas: dict[str, Outline] = {}
    """By name, an outline. Each gives `density_<name>` in people/m² and `speed_<name>` in m/s."""
