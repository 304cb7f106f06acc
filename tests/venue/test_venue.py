import pytest
import shapely

from crowdtools.errors import InputError
from crowdtools.scenario.geometry import Geometry
from crowdtools.venue.shapes import place_of
from crowdtools.venue.venue import build_venue
from tests.runs import box


def test_a_unit_scales_a_plan_file_and_is_refused_for_points(tmp_path):
    (tmp_path / "hall.wkt").write_text(shapely.box(0, 0, 100, 50).wkt)
    floor = build_venue(Geometry(walkable="hall.wkt", unit="ft"), tmp_path).plan.walkable
    assert floor.bounds == pytest.approx((0, 0, 30.48, 15.24))
    with pytest.raises(InputError, match=r"geometry\.unit: .* always in metres"):
        build_venue(Geometry(walkable=box(0, 0, 100, 50), unit="ft"), tmp_path)


def test_a_place_on_a_map_is_given_to_the_centimetre():
    assert place_of(shapely.Point(1234.567, 5_400_012.344)) == "(1234.57, 5400012.34)"
