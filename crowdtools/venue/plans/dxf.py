"""DXF drawings: the model space seen from above, with blocks put in and curves made of chords."""

import logging
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import ezdxf
import ezdxf.path
import numpy as np
import shapely
from ezdxf.math import Matrix44

from crowdtools.errors import InputError
from crowdtools.venue.plans import dxf_file
from crowdtools.venue.plans.drawing import MAX_COORDINATE, METRES, Drawing
from crowdtools.venue.plans.roles import Layers, assign_roles, no_floor_layer

SAG = 0.005  # m; the most that a chord strays from its curve
MAX_ENTITIES = 500_000

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "us-ft"}
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE"}

# The entity, its layer, its label, and the transformation of the block that it is in.
Placed = tuple[Any, str, str, Matrix44]


def read_dxf(path: Path, unit: str | None, layers: Layers) -> Drawing:
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    document = dxf_file.load(path)
    drawing = _blank_drawing(str(path), document, unit)
    try:
        space = document.modelspace()
        _count(drawing, space, {}, ())
        placed = list(_placed(space, "0", "", Matrix44()))
    except dxf_file.DAMAGE as error:
        raise drawing.mistake(f"its blocks cannot be read ({error}). Save it again.") from None

    present = Counter(layer for _, layer, _, _ in placed)
    roles = assign_roles(drawing.source, present, layers)
    if "walkable" not in roles.values():
        if len(present) != 1 or roles:
            raise no_floor_layer(drawing.source, present)
        roles = dict.fromkeys(present, "walkable")
    for layer in sorted(present.keys() - roles.keys()):
        drawing.notes.append(f"Ignored the layer {layer!r}: it has no role.")
    for entity, layer, label, matrix in placed:
        if layer in roles:
            label = f"{label} on layer {layer!r}"
            try:
                _add(drawing, roles[layer], label, entity, matrix)
            except dxf_file.DAMAGE as error:
                raise drawing.mistake(f"{label} is damaged ({error}). Draw it again.") from None
    return drawing


def _blank_drawing(source: str, document: Any, unit: str | None) -> Drawing:
    code = document.header.get("$INSUNITS", 0) if document.loaded_dxfversion > "AC1009" else 0
    if unit is None and code and code not in _UNITS:
        raise InputError(
            f"{source}: its unit ($INSUNITS {code}) is not one for buildings. "
            f"Say which is meant with `unit` ({', '.join(METRES)})."
        )
    drawing = Drawing(source, unit or _UNITS.get(code, "m"))
    if unit is None and not code:
        drawing.notes.append("Took it to be in metres: the file names no unit.")
    elif unit is None and drawing.unit != "m":
        drawing.notes.append(f"Read it in {drawing.unit}, as the file says.")
    elif code in _UNITS and _UNITS[code] != drawing.unit:
        drawing.notes.append(f"Read it in {unit}, although the file says {_UNITS[code]}.")
    return drawing


def _count(
    drawing: Drawing, entities: Iterable[Any], known: dict[str, int], within: tuple[str, ...]
) -> int:
    """How many entities there are once blocks are put in, found without putting them in."""
    total = 0
    for entity in entities:
        total += 1
        if entity.dxftype() == "INSERT":
            name, block = entity.dxf.name, entity.block()
            which = f"the block {name!r} of INSERT {entity.dxf.handle}"
            if block is None or block.block_record.is_xref:
                raise drawing.mistake(f"{which} is not in the file. Bind or delete it.")
            if name in within:
                raise drawing.mistake(f"{which} contains itself. Explode or delete it.")
            if name not in known:
                known[name] = _count(drawing, block, known, (*within, name))
            total += (known[name] + 1) * max(entity.dxf.row_count * entity.dxf.column_count, 1)
        if total > MAX_ENTITIES:
            raise drawing.mistake(
                f"has more than the limit of {MAX_ENTITIES:,} entities, with its blocks put in. "
                "Save the layers that matter to a file of their own."
            )
    return total


def _placed(entities: Iterable[Any], outer: str, where: str, matrix: Matrix44) -> Iterator[Placed]:
    for entity in entities:
        layer = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        # In a block, layer 0 stands for the layer on which the block is inserted.
        layer = outer if layer == "0" else layer
        label = f"{entity.dxftype()} {entity.dxf.handle}{where}"
        if entity.dxftype() == "INSERT":
            inside = f" in block {entity.dxf.name!r} of {label}"
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _placed(entity.block(), layer, inside, copy.matrix44() * matrix)
        else:
            yield entity, layer, label, matrix


def _add(drawing: Drawing, role: str, label: str, entity: Any, matrix: Matrix44) -> None:
    kind = entity.dxftype()
    if kind in ("TEXT", "MTEXT") and role in ("exits", "start_areas"):
        at = entity.dxf.insert if kind == "MTEXT" else entity.ocs().to_wcs(entity.dxf.insert)
        if text := " ".join(ezdxf.decode_dxf_unicode(entity.plain_text()).split()):
            point = drawing.in_metres(label, matrix.transform(at).xyz[:2])[0]
            drawing.captions.append((role, text, point))
    elif kind == "HATCH":
        paths = [_chords(drawing, label, path, matrix) for path in ezdxf.path.from_hatch(entity)]
        _add_hatch(drawing, role, label, [points for points in paths if len(points) > 3])
    elif kind in _CURVES and (kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline):
        path = ezdxf.path.make_path(entity, segments=8)
        points = _chords(drawing, label, path, matrix)
        drawing.add(role, label, points, closed=len(points) > 2 and points[0] == points[-1])
    else:
        drawing.notes.append(f"Ignored {label}: it is not a line, a curve or a hatch.")


def _add_hatch(
    drawing: Drawing, role: str, label: str, rings: list[list[tuple[float, float]]]
) -> None:
    """A hatch fills what lies within an odd number of its rings."""
    shapes = np.array([shapely.Polygon(ring) for ring in rings], dtype=object)
    inner, outer = shapely.STRtree(shapes).query(shapely.point_on_surface(shapes), "within")
    larger = shapely.area(shapes[outer]) > shapely.area(shapes[inner])
    inner, outer = inner[larger], outer[larger]
    depth = np.bincount(inner, minlength=len(rings))
    for index in np.flatnonzero(depth % 2 == 0):
        holes = inner[(outer == index) & (depth[inner] == depth[index] + 1)]
        drawing.add(role, label, rings[index], holes=[rings[hole] for hole in holes])


def _chords(drawing: Drawing, label: str, path: Any, matrix: Matrix44) -> list[tuple[float, float]]:
    path = path.transform(matrix)
    scale = float(METRES[drawing.unit])
    for point in path.control_vertices():
        # Cutting a curve through such a point into chords would never end.
        if not math.hypot(point.x, point.y, point.z) * scale <= 2 * MAX_COORDINATE:
            raise ValueError(f"it has the point {point}")
    points = []
    for point in path.flattening(SAG / scale, segments=1):
        points.append((point.x, point.y))
        drawing.check_vertices(len(points))
    return points
