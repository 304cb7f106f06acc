"""What the columns of runs.csv and the curves are called, in figures and on the page."""

from typing import NamedTuple


class Name(NamedTuple):
    axis: str
    unit: str = ""
    heading: str = ""
    """On the page, for the measures that it shows."""


_MEASURES = {
    "ever_fallen": Name("ever fallen", "people"),
    "not_entered": Name("never entered", "people"),
    "exited": Name("have left", "people", "People who left"),
    "inside": Name("in the room", "people"),
    "fallen": Name("fallen", "people", "People lying at the end"),
    "lying": Name("lying", "people"),
    "casualties": Name("casualties", "people", "People lying at the end"),
    "trapped": Name("trapped", "people", "People trapped"),
    "panicked": Name("ever in panic", "people", "People ever in panic"),
    "in_panic": Name("in panic", "people"),
    "stressed": Name("stressed", "people"),
    "people": Name("crowd", "people"),
    "fallen_share": Name("fallen", "share of the crowd", "Share lying at the end"),
    "panicked_share": Name("ever in panic", "share of the crowd", "Share ever in panic"),
    "stressed_fraction": Name("stressed", "share of the crowd", "Share stressed at the end"),
    "near_fallen_share": Name("beside the fallen", "share of falls"),
    "full_panic": Name("full panic", "share of runs", "Share of runs with full panic"),
    "largest_avalanche": Name("largest avalanche", "people", "Most falls at once"),
    "clusters_small": Name("clusters of 1 to 5 fallen", "count"),
    "clusters_medium": Name("clusters of 6 to 24 fallen", "count"),
    "clusters_big": Name("clusters of 25 or more", "count"),
    "t80": Name("time until 80 % have left", "s", "Time until 80 % have left"),
    "t_over_80": Name("time until over 80 % have left", "s"),
    "t100": Name("time until all have left", "s", "Time until all have left"),
    "peak_load": Name("peak load", "N", "Peak load"),
    "steps": Name("length of the run", "steps", "Steps until the end"),
    "exit_delay_median": Name("median delay between exits", "s"),
    "exit_delay_longest": Name("longest delay between exits", "s"),
    "branching_overall": Name("branching of all cases", "no unit"),
    "timestep": Name("time step", "s"),
    "engine_seconds": Name("engine time", "s"),
    "branching": Name("branching", "no unit"),
    "straggle": Name("straggle", "no unit"),
    "asymmetry": Name("asymmetry", "no unit"),
    "squareness": Name("squareness", "no unit"),
}
_OF_A_PLACE = {
    "flow": Name("flow at {}", "people/s", "Flow at {}"),
    "density": Name("density in {}", "people/m²", "Density in {}"),
    "speed": Name("speed in {}", "m/s", "Speed in {}"),
    "blocked": Name("{} blocked", "share of the time"),
    "arch": Name("arch at {}", "people"),
}


def name_of(measure: str) -> Name:
    """A measure of the user's own goes by its column."""
    kind, _, place = measure.partition("_")
    if place and kind in _OF_A_PLACE:
        return Name(*(words.format(place) for words in _OF_A_PLACE[kind]))
    return _MEASURES.get(measure, Name(measure))
