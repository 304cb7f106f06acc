"""What measures and keys are called on an axis, with their units."""

from crowdtools.plurals import count
from crowdtools.report.figures.sheet import plain

_MEASURES = {
    "ever_fallen": "ever fallen (people)",
    "not_entered": "never entered (people)",
    "exited": "have left (people)",
    "inside": "in the room (people)",
    "fallen": "fallen (people)",
    "lying": "lying (people)",
    "casualties": "casualties (people)",
    "trapped": "trapped (people)",
    "panicked": "ever in panic (people)",
    "in_panic": "in panic (people)",
    "stressed": "stressed (people)",
    "people": "crowd (people)",
    "fallen_share": "fallen (share of the crowd)",
    "panicked_share": "ever in panic (share of the crowd)",
    "stressed_fraction": "stressed (share of the crowd)",
    "near_fallen_share": "beside the fallen (share of falls)",
    "full_panic": "full panic (share of runs)",
    "largest_avalanche": "largest avalanche (people)",
    "clusters_small": "clusters of 1 to 5 fallen (count)",
    "clusters_medium": "clusters of 6 to 24 fallen (count)",
    "clusters_big": "clusters of 25 or more (count)",
    "t80": "time until 80 % have left (s)",
    "t_over_80": "time until over 80 % have left (s)",
    "t100": "time until all have left (s)",
    "peak_load": "peak load (N)",
    "steps": "length of the run (steps)",
    "exit_delay_median": "median delay between exits (s)",
    "exit_delay_longest": "longest delay between exits (s)",
    "branching_overall": "branching of all cases (no unit)",
    "timestep": "time step (s)",
    "engine_seconds": "engine time (s)",
    **{name: f"{name} (no unit)" for name in ("branching", "straggle", "asymmetry", "squareness")},
}
_OF_A_PLACE = {
    "flow": "flow at {} (people/s)",
    "density": "density in {} (people/m²)",
    "speed": "speed in {} (m/s)",
    "blocked": "{} blocked (share of the time)",
    "arch": "arch at {} (people)",
}
_UNITS = {
    "people/m²": ["density"],
    "people/s": ["inflow", "rate"],
    "people": ["count", "people", "stressed"],
    "m/s": ["desired_speed", "calm_speed", "speed", "spread"],
    "m": ["radius", "source_radius", "range", "reach", "standoff"],
    "s": [
        *("duration", "settle", "delay", "start", "opens", "closes", "interval", "timestep"),
        *("decay", "relaxation", "time_gap"),
    ],
    "kg": ["mass"],
    "N": ["strength"],
    "N/m": ["body"],
    "kg/(m s)": ["friction"],
    "J, per draw": ["contagion"],
}
_LATTICE_UNITS = {
    "people": ["people", "stressed"],
    "steps": ["start", "duration", "max_steps", "patience"],
    "cells": ["spread", "perception", "influence", "smoothing", "exit_width"],
    "stressed neighbours": ["threshold"],
    "row, column": ["cell"],
    "0 to 1, no unit": ["stress", "diffusion", "decay", "trip_density"],
    "weight, no unit": ["k_static", "k_dynamic", "k_event", "k_trip", "k_angle", "inertia"],
}


def measure_label(measure: str) -> str:
    kind, _, place = measure.partition("_")
    of_place = _OF_A_PLACE[kind].format(place) if place and kind in _OF_A_PLACE else measure
    return plain(_MEASURES.get(measure, of_place), width=40)


def measure_words(measure: str) -> str:
    return measure_label(measure).rpartition(" (")[0] or measure


def key_unit(key: str) -> str:
    steps = key.split(".")
    if steps[0] == "params":
        return ""
    last = steps[-2] if len(steps) > 1 and steps[-1] in ("mean", "sd", "min", "max") else steps[-1]
    units = _LATTICE_UNITS if steps[0] == "lattice" else _UNITS
    return next((unit for unit, names in units.items() if last in names), "")


def key_label(key: str, short: str) -> str:
    unit = key_unit(key)
    return plain(short.replace("_", " ") + (f" ({unit})" if unit else ""), width=40)


def runs_note(counts: list[int]) -> str:
    least, most = min(filter(None, counts), default=0), max(counts)
    return ("" if least == most else f"{least:,} to ") + count(most, "replicate")
