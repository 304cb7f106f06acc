"""A checked social-force scenario, ready to write the folder of any of its runs."""

import hashlib
import json
from functools import cached_property, lru_cache
from pathlib import Path

from crowdtools.engine.build import versions
from crowdtools.engine.deck import Deck
from crowdtools.engine.inputs import exits_text, people_data, walls_text
from crowdtools.engine.launch import DECK
from crowdtools.errors import InputError
from crowdtools.scenario.geometry import Geometry
from crowdtools.scenario.scenario import SocialForce
from crowdtools.venue.placement import People, Placement
from crowdtools.venue.venue import Venue, build_venue


class Simulation:
    """`folder` is that of the scenario file."""

    def __init__(self, scenario: SocialForce, folder: Path) -> None:
        self.scenario = scenario
        self.venue = _venue(scenario.geometry.model_dump_json(), folder)
        self.placement = Placement(scenario.crowd, self.venue)
        self.deck = Deck(scenario, self.venue, folder)
        self._check_panic()

    @cached_property
    def digest(self) -> str:
        """Of all that decides a run, but its seed. A plan or template counts by its content."""
        settings = self.scenario.settings()
        del settings["geometry"]["walkable"], settings["template"]
        # The order of the groups numbers the people, so it counts too.
        parts = [
            settings,
            list(settings["crowd"]),
            self.venue.digest,
            self.deck.digest(),
            versions(),
        ]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()

    def check(self, seed: int) -> list[str]:
        """Places the people once, to see that they fit, and gives what the user should know."""
        self.placement.people(seed)
        aimless = [
            f"crowd.{name}: has no goal and there is no exit, so these people only stand."
            for name, group in self.scenario.crowd.items()
            if group.goal is None and not self.venue.plan.exits and group.desired_speed != 0
        ]
        return self.venue.plan.notes + aimless

    def write(self, folder: Path, *, seed: int, dump: bool) -> People:
        """Writes the deck and all that it reads."""
        people = self.placement.people(seed)
        files = {
            DECK: self.deck.render(seed=seed, dump=dump),
            "people.data": people_data(people, self.venue, groups=len(self.scenario.crowd)),
            "walls.txt": walls_text(self.venue),
            "exits.txt": exits_text(self.venue),
        }
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
        return people

    def _check_panic(self) -> None:
        panic = self.scenario.panic
        if panic is None:
            return
        if panic.flee == "exit" and not self.venue.plan.exits:
            raise InputError("panic.flee: is `exit`, but geometry.exits has none.")
        left, bottom, right, top = self.venue.plan.walkable.bounds
        if panic.source != "centre":
            x, y = panic.source
            if not (left <= x <= right and bottom <= y <= top):
                raise InputError(f"panic.source: ({x:.10g}, {y:.10g}) is outside the floor.")


@lru_cache(maxsize=16)
def _venue(geometry: str, folder: Path) -> Venue:
    """Most points of a sweep share their venue."""
    return build_venue(Geometry.model_validate_json(geometry), folder)
