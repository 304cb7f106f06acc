"""Numbers, counts and measures as the page writes them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from crowdtools.plurals import count
from crowdtools.scenario.study import describe

DASH = "\N{EN DASH}"

_MEASURES = {
    "exited": ("People who left", ""),
    "fallen": ("People lying at the end", ""),
    "fallen_share": ("Share lying at the end", ""),
    "panicked": ("People ever in panic", ""),
    "panicked_share": ("Share ever in panic", ""),
    "largest_avalanche": ("Most falls at once", "people"),
    "t80": ("Time until 80 % have left", "s"),
    "t100": ("Time until all have left", "s"),
    "peak_load": ("Peak load", "N"),
    "full_panic": ("Share of runs with full panic", ""),
    "stressed_fraction": ("Share stressed at the end", ""),
    "casualties": ("People lying at the end", ""),
    "trapped": ("People trapped", ""),
    "steps": ("Steps until the end", ""),
}
_AT_PLACES = {
    "flow": ("Flow at", "people/s"),
    "density": ("Density in", "people/m²"),
    "speed": ("Speed in", "m/s"),
}


def label_and_unit(measure: str) -> tuple[str, str]:
    """Of a column of runs.csv."""
    kind, _, place = measure.partition("_")
    if place and kind in _AT_PLACES:
        words, unit = _AT_PLACES[kind]
        return f"{words} {place}", unit
    return _MEASURES.get(measure, (measure, ""))


def heading(measure: str) -> str:
    label, unit = label_and_unit(measure)
    return f"{label} ({unit})" if unit else label


def number(value: float) -> str:
    """Three significant digits, or all that stand before the point."""
    if pd.isna(value):
        return DASH
    if value != 0 and not 1e-4 <= abs(value) < 1e12:
        return f"{value:.3g}"
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value + 0.0:.3g}"


def interval(low: float, high: float) -> str:
    return "" if math.isnan(low) else f"{number(low)} to {number(high)}"


def cell(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number(value)
    return DASH if value is None or value is pd.NA else str(value)


def people(amount: int) -> str:
    return count(amount, "person", "people")


def listed(items: Sequence[str], most: int = 3) -> str:
    rest = [f"and {len(items) - most:,} more"] if len(items) > most else []
    return "; ".join([*items[:most], *rest])


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


def point_name(labels: dict[str, Any]) -> str:
    """A variant goes by its name, and any other swept key by `key = value`."""
    others = {key: shortened(str(v), 40) for key, v in labels.items() if key != "variant"}
    variant = [shortened(cell(labels["variant"]), 60)] if "variant" in labels else []
    return ", ".join(filter(None, [*variant, describe(others)]))
