"""A page as one HTML file."""

import base64
import hashlib
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from crowdtools.atomic import write_text
from crowdtools.installation import TEMPLATES
from crowdtools.report.page.content import Page
from crowdtools.report.page.wording import shortened

MAX_BYTES = 9_900_000
_FOLDER = TEMPLATES / "report"
_LONGEST_TEXT = 4000
_IMAGE_TAG_BYTES = 1000
_MOST_FIGURES = 60
_MOST_FINDINGS = 100


def write_page(page: Page, path: Path) -> None:
    """Pictures take the room that the rest leaves. One that does not fit is named by its file."""
    images: dict[Path, dict[str, Any]] = {
        each.png: {"file": each.png.relative_to(path.parent).as_posix(), "data": None}
        for each in [*page.maps, *page.figures[:_MOST_FIGURES]]
        if each.png
    }
    room = MAX_BYTES - len(_html(page, images).encode())
    for png, image in images.items():
        if (size := png.stat().st_size * 4 // 3 + _IMAGE_TAG_BYTES) < room:
            image |= _embedded(png)
            room -= size
    write_text(path, _html(page, images))


def _embedded(png: Path) -> dict[str, Any]:
    raw = png.read_bytes()
    width, height = (int.from_bytes(raw[start : start + 4]) for start in (16, 20))
    return {"data": Markup(base64.b64encode(raw).decode()), "width": width, "height": height}


def _html(page: Page, images: dict[Path, dict[str, Any]]) -> str:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_bounded,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    style, script = ((_FOLDER / name).read_text("utf-8") for name in ("style.css", "player.js"))
    return environment.get_template("page.html.j2").render(
        vars(page),
        findings=page.findings[:_MOST_FINDINGS],
        findings_left_out=len(page.findings[_MOST_FINDINGS:]),
        figures=page.figures[:_MOST_FIGURES],
        figures_left_out=len(page.figures[_MOST_FIGURES:]),
        images=images,
        style=Markup(style),
        script=Markup(script),
        script_digest=Markup(base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()),
    )


def _bounded(value: Any) -> Any:
    if type(value) is not str:
        return value
    # A file's name may hold bytes that are not text.
    return shortened(value, _LONGEST_TEXT).encode(errors="replace").decode()
