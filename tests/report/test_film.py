import json
from dataclasses import replace

import imageio_ffmpeg
import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image, ImageSequence

from crowdtools import Trajectory
from crowdtools.errors import InputError
from crowdtools.installation import TEMPLATES
from crowdtools.report import film
from crowdtools.report.film import write_film
from crowdtools.trajectory.plan import Plan

BLUE, ORANGE = (0x00, 0x72, 0xB2), (0xD5, 0x5E, 0x00)
BELOW_LEGEND = 40


@pytest.fixture
def walk():
    """One person walks east for 2 s, and panics half way."""
    frames = np.arange(20)
    data = pd.DataFrame({"id": 1, "frame": frames, "time": frames / 10, "x": 1 + frames / 5})
    data = data.assign(y=1.0, radius=0.25, state=np.where(frames < 10, 0, 2))
    plan = Plan(shapely.box(0, 0, 8, 2), [[(6, 0), (6, 1)]], {"east": [(8, 0.5), (8, 1.5)]})
    return Trajectory(data, 10.0, plan=plan)


def pictures_and_seconds(path):
    if path.suffix == ".gif":
        with Image.open(path) as gif:
            shown = [
                (np.array(picture.convert("RGB")), picture.info["duration"])
                for picture in ImageSequence.Iterator(gif)
            ]
        return [picture for picture, _ in shown], sum(ms for _, ms in shown) / 1000
    facts, *raw = imageio_ffmpeg.read_frames(str(path))
    shape = *facts["size"][::-1], 3
    return [np.frombuffer(picture, np.uint8).reshape(shape) for picture in raw], facts["duration"]


def columns_of(picture, colour):
    near = np.abs(picture[BELOW_LEGEND:].astype(int) - colour).max(axis=2) < 30
    return np.nonzero(near)[1]


@pytest.mark.parametrize("suffix", film.SUFFIXES)
def test_the_film_shows_the_walk_to_scale_in_real_time(walk, tmp_path, monkeypatch, suffix):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.chdir(tmp_path)
    write_film(walk, f"-take:1 %d{suffix}")
    (path,) = tmp_path.iterdir()
    pictures, seconds = pictures_and_seconds(path)
    assert (len(pictures), seconds) == (20, pytest.approx(2))
    first, last = columns_of(pictures[0], BLUE), columns_of(pictures[-1], ORANGE)
    pixels_per_metre = (last.mean() - first.mean()) / 3.8
    # The blurred rim, a pixel wide, is not counted.
    assert np.sqrt(len(first) / np.pi) == pytest.approx(0.25 * pixels_per_metre, abs=1.5)
    assert not len(columns_of(pictures[-1], BLUE))


def test_a_long_sparse_recording_with_no_plan_is_shortened(walk, tmp_path, monkeypatch):
    monkeypatch.setitem(film.MAX_PICTURES, ".gif", 5)
    data = walk.data[["id", "frame", "x", "y"]].assign(frame=walk.data.frame * 1000 + 7)
    long = Trajectory(data.assign(time=data.frame / 10), 10.0)
    write_film(long, tmp_path / "long.gif")
    pictures, seconds = pictures_and_seconds(tmp_path / "long.gif")
    assert len(pictures) == 5
    assert seconds < 1
    assert all(len(columns_of(picture, BLUE)) for picture in pictures)


def test_the_player_gives_each_state_the_name_and_colour_of_the_film():
    looks = json.dumps([look for _, look in sorted(film.LOOKS.items())])
    assert f"const STATES = {looks};" in (TEMPLATES / "report" / "player.js").read_text("utf-8")


def test_bad_requests_are_refused(walk, tmp_path):
    with pytest.raises(InputError, match=r"\.gif or \.mp4"):
        write_film(walk, tmp_path / "walk.avi")
    with pytest.raises(InputError, match="nobody"):
        write_film(replace(walk, data=walk.data[:0]), tmp_path / "walk.gif")
