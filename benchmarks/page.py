"""Putting measured tables into the docs."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from crowdtools.atomic import write_text

PAGE = Path(__file__).parents[1] / "docs" / "speed.md"


def table_line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def table(heads: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    return "\n".join(map(table_line, [heads, ["---"] * len(heads), *rows]))


def put(name: str, text: str, path: Path = PAGE) -> None:
    """Replaces what stands between `<!-- name -->` and `<!-- /name -->`."""
    marks = re.compile(f"(<!-- {name} -->\n).*(<!-- /{name} -->)", re.S)
    page = path.read_text(encoding="utf-8")
    write_text(path, marks.sub(lambda found: f"{found[1]}{text}\n{found[2]}", page))
