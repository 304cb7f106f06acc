"""The stampede of the floor-field model: falling, getting up, being affected, calming down."""

import math

import numpy as np

from crowdtools.compiled import compiled
from crowdtools.lattice.distance import distances_from
from crowdtools.lattice.floor_state import STILL, Chart, Events, Ground, People, Rules
from crowdtools.lattice.run import NOBODY, NOWHERE, Conduct, Happening

DIAGONAL_STEP = 1.5


@compiled
def fall(step: int, who: int, onto: int, people: People, ground: Ground) -> None:
    """Lay `who` on their own cell and, on top, on `onto`. The two may be the same."""
    person = people[who]
    here = person["cell"]
    ground[here]["standing"] = NOBODY
    person["fell_at"], person["across"] = step, onto
    person["last_step"], person["waited"] = STILL, 0
    person["beneath"] = ground[onto]["uppermost"]
    ground[onto]["lying"] += 1
    ground[here]["lying"] = 1
    ground[here]["uppermost"] = ground[onto]["uppermost"] = who


@compiled
def first_fall(
    people: People,
    ground: Ground,
    chart: Chart,
    rules: Rules,
    events: Events,
    rng: np.random.Generator,
) -> None:
    """Put the person nearest to the stampede's cell on it, lying."""
    chosen, nearest, ties = NOBODY, np.inf, 0
    for who in range(len(people)):
        if people[who]["cell"] == NOWHERE:
            continue
        distance = chart.from_stampede[people[who]["cell"]]
        if distance < nearest - 1e-9:
            chosen, nearest, ties = who, distance, 1
        elif distance <= nearest + 1e-9:
            ties += 1
            if rng.random() * ties < 1:
                chosen = who
    ground[people[chosen]["cell"]]["standing"] = NOBODY
    people[chosen]["cell"] = rules.stampede_cell
    fall(rules.start, chosen, rules.stampede_cell, people, ground)
    events.append((rules.start, chosen, Happening.FIRST_FALL.value, rules.stampede_cell))


@compiled
def get_up(
    step: int, people: People, ground: Ground, events: Events, rng: np.random.Generator
) -> None:
    """Each unpinned person who fell a >= 1 steps ago gets up with probability exp(-1) / a!."""
    first_rise = len(events)
    for who in range(len(people)):
        person = people[who]
        if (
            0 < person["fell_at"] < step
            and ground[person["cell"]]["lying"] == 1
            and ground[person["across"]]["uppermost"] == who
            and rng.random() < math.exp(-1 - math.lgamma(step - person["fell_at"] + 1.0))
        ):
            events.append((step, who, Happening.RISE.value, person["cell"]))
    # Only now, so that nobody is freed by another's rising in the same step.
    for place in range(first_rise, len(events)):
        _, who, _, here = events[place]
        person = people[who]
        ground[person["across"]]["lying"] -= 1
        ground[person["across"]]["uppermost"] = person["beneath"]
        ground[here]["lying"], ground[here]["uppermost"], ground[here]["standing"] = 0, NOBODY, who
        person["fell_at"] = 0


@compiled
def renew_event_field(ground: Ground, chart: Chart) -> None:
    """F = -exp(1 / max(d, 0.5)), at a distance d <= influence from the nearest of the fallen."""
    first, cells, distances = chart.influenced
    nearest = np.full(len(ground), np.inf)
    for centre in range(len(ground)):
        if ground[centre]["lying"]:
            for place in range(first[centre], first[centre + 1]):
                nearest[cells[place]] = min(nearest[cells[place]], distances[place])
    for cell, distance in enumerate(nearest):
        ground[cell]["event"] = -math.exp(1 / max(distance, 0.5)) if distance < np.inf else 0.0


@compiled
def affect(
    step: int,
    people: People,
    ground: Ground,
    rules: Rules,
    events: Events,
    rng: np.random.Generator,
) -> None:
    """Those who stand in the event field, and have no strategy yet, draw one."""
    for who in range(len(people)):
        person = people[who]
        if person["cell"] == NOWHERE or person["fell_at"]:
            continue
        if person["strategy"] != Conduct.CALM.value or ground[person["cell"]]["event"] == 0:
            continue
        draw = rng.random()
        if draw < rules.avoid:
            person["strategy"] = Conduct.AVOID.value
        elif draw < rules.avoid + rules.follow:
            person["strategy"] = Conduct.FOLLOW.value
        else:
            person["strategy"] = Conduct.WALL.value
            last = person["last_step"]
            person["heading"] = int(rng.random() * 8) if last == STILL else last
            person["side"] = 1 if rng.random() < 0.5 else -1
        events.append((step, who, Happening.AFFECTED.value, person["cell"]))


@compiled
def end_chaos(step: int, people: People, ground: Ground, chart: Chart, events: Events) -> None:
    renew_static_field(ground, chart)
    for who in range(len(people)):
        person = people[who]
        if person["cell"] == NOWHERE or person["fell_at"]:
            continue
        if person["strategy"] in (Conduct.AVOID.value, Conduct.FOLLOW.value):
            person["strategy"] = Conduct.CALM.value
            events.append((step, who, Happening.CHAOS_OVER.value, person["cell"]))


@compiled
def renew_static_field(ground: Ground, chart: Chart) -> None:
    """S0: 1 on an exit, +1 for a straight step and +1.5 for a diagonal one, round the fallen."""
    passable = chart.floor.copy()
    for cell in range(len(ground)):
        if ground[cell]["lying"]:
            passable.flat[cell] = False
    distance, _ = distances_from(chart.exits, passable, DIAGONAL_STEP)
    for cell in range(len(ground)):
        ground[cell]["static"] = 1 + distance[cell]
