"""The files that a deck reads: the people, the walls and the exits."""

import math
from urllib.parse import quote

import numpy as np

from crowdtools.text import spreadsheet_text
from crowdtools.venue.placement import People
from crowdtools.venue.venue import Venue

# Nobody should come near the edge of the box, where LAMMPS would drop them.
_MARGIN = 2.0


def people_data(people: People, venue: Venue, *, groups: int) -> str:
    """A LAMMPS data file. Numbers are written in full, so that they are read back exactly."""
    left, bottom, right, top = venue.plan.walkable.bounds
    if venue.period is None:
        left, right = left - _MARGIN, right + _MARGIN
    density = people.mass / (4 / 3 * math.pi * people.radius**3)

    def rows(*columns: np.ndarray, end: str = "") -> str:
        pattern = "%d" + " %r" * len(columns) + end + "\n"
        table = zip(range(1, len(people) + 1), *(c.tolist() for c in columns), strict=True)
        return "".join([pattern % row for row in table])

    atoms = rows(people.group + 1, 2 * people.radius, density, *people.position.T, end=" 0")
    return (
        "People. Atoms: id, group, diameter, density (of a ball with their mass), x, y, z. "
        "Traits: id, desired speed, delay.\n\n"
        f"{len(people)} atoms\n{groups} atom types\n\n"
        f"{left!r} {right!r} xlo xhi\n{bottom - _MARGIN!r} {top + _MARGIN!r} ylo yhi\n"
        "-0.5 0.5 zlo zhi\n\n"
        f"Atoms # sphere\n\n{atoms}\n"
        f"Velocities\n\n{rows(*people.velocity.T, end=' 0 0 0 0')}\n"
        f"Traits\n\n{rows(people.desired_speed, people.delay)}"
    )


def walls_text(venue: Venue) -> str:
    lines = ["# x1 y1 x2 y2, and `outer` for a wall with all of the floor on one side"]
    for shift in _images(venue):
        for ends, outer in zip((venue.walls + shift).tolist(), venue.outer, strict=True):
            lines.append(_points(ends) + (" outer" if outer else ""))
    return "\n".join(lines) + "\n"


def exits_text(venue: Venue) -> str:
    lines = ["# name (percent-encoded), the number of points, then x y of each"]
    for shift in _images(venue):
        for name, points in venue.plan.exits.items():
            label = quote(spreadsheet_text(name), safe="") or "%20"
            lines.append(f"{label} {len(points)} {_points((points + shift).tolist())}")
    return "\n".join(lines) + "\n"


def _images(venue: Venue) -> list[np.ndarray]:
    """People stray past a periodic end before LAMMPS wraps them, so the plan repeats there."""
    shifts = [0.0] if venue.period is None else [0.0, -venue.period, venue.period]
    return [np.array([shift, 0.0]) for shift in shifts]


def _points(points: list[list[float]]) -> str:
    return " ".join(repr(value) for point in points for value in point)
