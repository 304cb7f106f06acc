"""A kept run as a LAMMPS text dump and an `events.csv`, in metres and seconds."""

import gzip
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from crowdtools.atomic import replacing
from crowdtools.lattice.room import CELL_METRES, STEP_SECONDS
from crowdtools.lattice.run import NOWHERE, Conduct, Happening, Record
from crowdtools.trajectory.trajectory import EVENT_COLUMNS, State

_TYPE_AND_STATE = {
    Conduct.CALM: (1, State.MOVING),
    Conduct.AVOID: (2, State.PANIC),
    Conduct.FOLLOW: (3, State.PANIC),
    Conduct.WALL: (4, State.PANIC),
    Conduct.LYING: (1, State.FALLEN),
    Conduct.STRESSED: (1, State.PANIC),
    Conduct.FIRST_STRESSED: (1, State.SOURCE),
}
_EVENT_AND_CAUSE = {
    Happening.EXIT: ("exit", "exit"),
    Happening.FIRST_FALL: ("fall", "stampede"),
    Happening.TRIP: ("fall", "trip"),
    Happening.RISE: ("rise", "unpinned"),
    Happening.AFFECTED: ("panic", "fallen"),
    Happening.CHAOS_OVER: ("calm", "chaos-over"),
    Happening.SEES_EXIT: ("calm", "sees-exit"),
    Happening.MEETS_FALLEN: ("calm", "meets-fallen"),
    Happening.GOES_ROUND: ("calm", "goes-round"),
    Happening.TRIGGER: ("source", "trigger"),
    Happening.CONTAGION: ("panic", "contagion"),
}


def write_run(record: Record, folder: Path) -> None:
    """Write `dump.lammpstrj.gz` and `events.csv` in `folder`. The same run gives the same bytes."""
    with replacing(folder / "events.csv") as partial:
        events_table(record).to_csv(partial, index=False)
    with (
        replacing(folder / "dump.lammpstrj.gz") as partial,
        partial.open("wb") as file,
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as packed,
    ):
        packed.write(b"ITEM: UNITS\nsi\n")
        packed.writelines(_frames(record))


def events_table(record: Record) -> pd.DataFrame:
    step, who, what, cell = record.events.T
    event, cause = np.array([_EVENT_AND_CAUSE[happening] for happening in Happening])[what].T
    x, y = record.room.centres(cell)
    columns = [step * STEP_SECONDS, who + 1, event, x, y, cause]
    return pd.DataFrame(dict(zip(EVENT_COLUMNS, columns, strict=True))).round(6)


def _frames(record: Record) -> Iterator[bytes]:
    """Each field takes few values, so lines are put together from text that is formatted once."""
    room, speed = record.room, CELL_METRES / STEP_SECONDS
    x, y = room.centres(np.arange(room.floor.size))
    kinds = [_TYPE_AND_STATE[conduct] for conduct in Conduct]
    ids = _texts(f"{who + 1} " for who in range(record.cells.shape[1]))
    types = _texts(f"{kind} " for kind, _ in kinds)
    places = _texts(f"{x:g} {y:g} 0 " for x, y in zip(x, y, strict=True))
    paces = _texts(f"{c * speed:g} {-r * speed:g} 0 " for r in (-1, 0, 1) for c in (-1, 0, 1))
    ends = _texts(f"{CELL_METRES / 2:g} {state.value} 0\n" for _, state in kinds)
    half = CELL_METRES / 2
    box = "".join(f"{axis.min() - half:g} {axis.max() + half:g}\n" for axis in (x, y, np.zeros(1)))

    before = record.cells[0]
    for step, cells, conducts in zip(record.steps, record.cells, record.conduct, strict=True):
        who = np.flatnonzero(cells != NOWHERE)
        conduct = conducts[who]
        down, right = np.subtract(divmod(cells[who], room.width), divmod(before[who], room.width))
        # The first to fall is put on the stampede's cell, which is no walk.
        pace = np.where(conduct == Conduct.LYING, 4, 3 * down + right + 4)
        lines = np.hstack(
            [ids[who], types[conduct], places[cells[who]], paces[pace], ends[conduct]]
        )
        yield (
            f"ITEM: TIME\n{step * STEP_SECONDS:.10g}\nITEM: TIMESTEP\n{step}\n"
            f"ITEM: NUMBER OF ATOMS\n{len(who)}\nITEM: BOX BOUNDS ff ff pp\n{box}"
            "ITEM: ATOMS id type x y z vx vy vz radius state load\n"
        ).encode() + lines[lines != 0].tobytes()
        before = cells


def _texts(texts: Iterable[str]) -> NDArray[np.uint8]:
    """A row of bytes for each text, padded with zeros."""
    padded = np.array([text.encode() for text in texts])
    return padded.view(np.uint8).reshape(len(padded), -1)
