"""How people in the floor-field model choose their next cell."""

import math

import numpy as np

from crowdtools.compiled import compiled
from crowdtools.lattice.distance import Surroundings
from crowdtools.lattice.floor_state import STILL, Chart, Events, Ground, People, Rules
from crowdtools.lattice.room import Cells, Field
from crowdtools.lattice.run import NOBODY, NOWHERE, Conduct, Happening

_COSINES = np.cos(np.arange(8) * np.pi / 4)
_NO_REASON = -1


@compiled
def choose(
    step: int,
    people: People,
    ground: Ground,
    dynamic: Field,
    chart: Chart,
    rules: Rules,
    events: Events,
    rng: np.random.Generator,
) -> None:
    """Set everyone's `next_step`. Nothing that another's choice depends on is changed."""
    chaos_is_over = step >= rules.start + rules.duration
    offsets, perceived = chart.offsets, chart.perceived
    weights, exponents = np.empty(9), np.empty(9)
    for who in range(len(people)):
        person = people[who]
        here = person["cell"]
        person["next_step"] = STILL
        if here == NOWHERE or person["fell_at"] or ground[here]["static"] == np.inf:
            continue
        sees_exit = ground[here]["sees_exit"]
        if person["strategy"] == Conduct.WALL.value:
            if not sees_exit:
                steer(who, people, ground, offsets, rules.patience, rng)
            why = _reason_to_calm(who, people, ground, offsets) if chaos_is_over else _NO_REASON
            if why != _NO_REASON:
                person["strategy"] = Conduct.CALM.value
                events.append((step, who, why, here))

        if person["strategy"] == Conduct.WALL.value and not sees_exit:
            direction = person["heading"]
        elif person["strategy"] == Conduct.FOLLOW.value and not sees_exit:
            direction = commonest_step(who, people, ground, perceived, rules.follow_still, rng)
        else:
            weigh(who, people, ground, dynamic, offsets, perceived, rules, weights, exponents)
            direction = _draw(weights, rng.random())
        target = ground[here + offsets[direction]]
        if (target["floor"] or target["exit"]) and target["standing"] == NOBODY:
            person["next_step"] = direction


@compiled
def weigh(
    who: int,
    people: People,
    ground: Ground,
    dynamic: Field,
    offsets: Cells,
    perceived: Surroundings,
    rules: Rules,
    weights: Field,
    exponents: Field,
) -> None:
    """Fill `weights` with I exp(k_static S + k_dynamic D + k_event F) alpha, up to a factor.

    S is max(S0) - S0, and the constant goes into that factor.
    """
    here, last = people[who]["cell"], people[who]["last_step"]
    affected = people[who]["strategy"] != Conduct.CALM.value
    k_dynamic = 0.0 if ground[here]["sees_exit"] else rules.k_dynamic
    k_event = rules.k_event if affected and not ground[here]["sees_exit"] else 0.0
    rho, largest = -1.0, -np.inf
    for direction in range(9):
        there = here + offsets[direction]
        cell = ground[there]
        weights[direction] = 0.0
        if direction != STILL and (cell["standing"] != NOBODY or cell["static"] == np.inf):
            continue
        factor = rules.inertia if direction == last != STILL else 1.0
        if cell["lying"]:
            if not affected:
                continue
            if rho < 0:
                rho = _share_taken(here, ground, perceived)
            if rho < rules.trip_density or rules.k_trip == 0:
                continue
            cosine = 1.0 if last == STILL else _COSINES[(direction - last) % 8]
            factor *= rules.k_trip * rho * math.exp(rules.k_angle * (cosine - 1))
        weights[direction] = factor
        exponents[direction] = (
            -rules.k_static * cell["static"] + k_dynamic * dynamic[there] + k_event * cell["event"]
        )
        largest = max(largest, exponents[direction])
    for direction in range(9):
        if weights[direction] > 0:
            weights[direction] *= math.exp(exponents[direction] - largest)


@compiled
def commonest_step(
    who: int,
    people: People,
    ground: Ground,
    perceived: Surroundings,
    follow_still: bool,
    rng: np.random.Generator,
) -> int:
    """The commonest last step of the standing others whom `who` perceives, ties at random."""
    here = people[who]["cell"]
    votes = np.zeros(9)
    for place in range(perceived.first[here], perceived.first[here + 1]):
        other = ground[perceived.cells[place]]["standing"]
        if other != NOBODY and other != who:
            votes[people[other]["last_step"]] += 1
    if not follow_still:
        votes[STILL] = 0
    most = max(votes)
    if most == 0:
        return STILL
    for direction in range(9):
        votes[direction] = votes[direction] == most
    return _draw(votes, rng.random())


@compiled
def steer(
    who: int,
    people: People,
    ground: Ground,
    offsets: Cells,
    patience: int,
    rng: np.random.Generator,
) -> None:
    """Bring the heading of a `wall` person up to date."""
    person = people[who]
    if person["waited"] > patience:
        person["heading"] = int(rng.random() * 8)
        person["strides"] = person["landmark"] = 0
    for _ in range(8):
        ahead = ground[person["cell"] + offsets[person["heading"]]]
        if ahead["floor"] or ahead["exit"]:
            break
        person["heading"] = (person["heading"] + person["side"]) % 8


@compiled
def _reason_to_calm(who: int, people: People, ground: Ground, offsets: Cells) -> int:
    """The `Happening` by which a `wall` person becomes unaffected after the chaos, if any."""
    person = people[who]
    if ground[person["cell"]]["sees_exit"]:
        return Happening.SEES_EXIT.value
    if ground[person["cell"] + offsets[person["heading"]]]["lying"]:
        return Happening.MEETS_FALLEN.value
    # In a map, someone could circle an inner room for ever. Moving the landmark after 1, 2, 4, ...
    # strides finds a circuit of any length (Brent's method).
    if person["last_step"] != STILL:
        course = 8 * person["cell"] + person["heading"]
        if course == person["landmark"]:
            return Happening.GOES_ROUND.value
        person["strides"] += 1
        if person["strides"] & (person["strides"] - 1) == 0:
            person["landmark"] = course
    return _NO_REASON


@compiled
def _share_taken(here: int, ground: Ground, perceived: Surroundings) -> float:
    """rho: the share of the perceived floor on which someone stands or lies."""
    taken = floor = 0
    for place in range(perceived.first[here], perceived.first[here + 1]):
        cell = ground[perceived.cells[place]]
        floor += cell["floor"]
        taken += cell["standing"] != NOBODY or cell["lying"] > 0
    return taken / floor


@compiled
def _draw(weights: Field, uniform: float) -> int:
    total = 0.0
    for direction in range(9):
        total += weights[direction]
    mark, total = uniform * total, 0.0
    for direction in range(STILL):
        total += weights[direction]
        if mark < total:
            return direction
    return STILL
