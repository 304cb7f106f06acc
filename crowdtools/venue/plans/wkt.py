"""Well-known text: polygons are floor, and lines beside them are thin walls.

The parser is not GEOS's, which refuses unclosed rings and says nothing of where a mistake is.
"""

import re
from collections import Counter

from crowdtools.errors import InputError
from crowdtools.venue.plans.drawing import Drawing
from crowdtools.venue.plans.geojson import check_reference_system

_TOKEN = re.compile(r"[(),]|[^\s(),]+")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(E[-+]?[0-9]+)?")
_KIND = re.compile(r"(MULTI)?(POLYGON|LINESTRING|LINEARRING|POINT)(ZM|Z|M)?")
_MAX_DEPTH = 20

Polyline = list[tuple[float, float]]


def read_wkt(text: str, drawing: Drawing) -> None:
    parser = _Parser(text, drawing)
    parser.read_all()
    role = "walls" if parser.counts["polygon"] else "walkable"
    for label, points in parser.lines:
        drawing.add(role, label, points)
    if parser.lines and role == "walls":
        drawing.notes.append(f"Took its lines ({len(parser.lines)}) for thin walls.")
    if parser.counts["point"]:
        drawing.notes.append(f"Ignored its points ({parser.counts['point']}).")


class _Parser:
    def __init__(self, text: str, drawing: Drawing) -> None:
        self.text = text
        self.drawing = drawing
        self.tokens = _TOKEN.finditer(text)
        self.counts: Counter[str] = Counter()
        self.lines: list[tuple[str, Polyline]] = []
        self.advance()

    def advance(self) -> None:
        found = next(self.tokens, None)
        self.token = found[0].upper().replace("\N{MINUS SIGN}", "-") if found else ""
        self.offset = found.start() if found else len(self.text.rstrip())

    def take(self, token: str) -> bool:
        if self.token != token:
            return False
        self.advance()
        return True

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise self.unexpected(repr(token))

    def more(self) -> bool:
        if self.take(","):
            return True
        if self.take(")"):
            return False
        raise self.unexpected("',' or ')'")

    def unexpected(self, wanted: str, advice: str = "") -> InputError:
        line = self.text.count("\n", 0, self.offset) + 1
        column = self.offset - self.text.rfind("\n", 0, self.offset)
        found = repr(self.text[self.offset :][:30].split("\n")[0]) if self.token else "the end"
        return InputError(
            f"{self.drawing.source}, line {line}, column {column}: "
            f"expected {wanted} in this WKT, but found {found}.{advice}"
        )

    def count(self, thing: str) -> int:
        self.counts[thing] += 1
        self.drawing.check_vertices(self.counts[thing])
        return self.counts[thing]

    def read_all(self) -> None:
        while True:
            if found := re.fullmatch(r"SRID=(\d+);(.*)", self.token):
                check_reference_system(self.drawing, f"EPSG:{found[1]}")
                self.token = found[2]
                self.take("")
            self.geometry(0)
            _ = self.take(";") or self.take(",")
            if not self.token:
                return

    def geometry(self, depth: int) -> None:
        self.count("geometry")
        kind = _KIND.fullmatch(self.token)
        if not kind and (self.token != "GEOMETRYCOLLECTION" or depth > _MAX_DEPTH):
            raise self.unexpected("POLYGON, MULTIPOLYGON, LINESTRING or GEOMETRYCOLLECTION")
        self.advance()
        _ = self.take("Z") or self.take("M") or self.take("ZM")
        if self.take("EMPTY"):
            return
        if kind and not kind[1]:
            self.part(kind[2])
            return
        self.expect("(")
        while True:
            if not kind:
                self.geometry(depth + 1)
            elif not self.take("EMPTY"):
                self.part(kind[2])
            if not self.more():
                return

    def part(self, kind: str) -> None:
        if kind == "POINT":
            self.count("point")
            _ = self.polyline() if self.token == "(" else self.point()
        elif kind == "POLYGON":
            self.expect("(")
            rings = [self.polyline()]
            while self.more():
                rings.append(self.polyline())
            label = f"polygon {self.count('polygon')}"
            self.drawing.add("walkable", label, rings[0], holes=rings[1:])
        else:
            self.lines.append((f"line {self.count('line')}", self.polyline()))

    def polyline(self) -> Polyline:
        self.expect("(")
        points = [self.point()]
        while self.more():
            points.append(self.point())
        # A lost comma or a decimal comma shows as points of unequal length.
        if len({len(point) for point in points}) > 1:
            odd = next(point for point in points if len(point) != len(points[0]))
            raise self.drawing.mistake(
                f"the point ({_written(odd)}) has {len(odd)} numbers, but ({_written(points[0])}) "
                f"has {len(points[0])}. Put commas between points, and only there."
            )
        return [(point[0], point[1]) for point in points]

    def point(self) -> list[float]:
        self.count("vertex")
        numbers: list[float] = []
        while len(numbers) < 4 and len(self.token) < 100 and _NUMBER.fullmatch(self.token):
            numbers.append(float(self.token))
            self.advance()
        if len(numbers) < 2:
            raise self.unexpected("a number", " Write points as `1.5 2, 3 4.5`.")
        return numbers


def _written(point: list[float]) -> str:
    return " ".join(f"{number:.12g}" for number in point)
