"""Where the parts of crowdtools that are not Python lie, in a checkout or an installed wheel."""

from importlib import metadata
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

SNAKEFILE = ROOT / "Snakefile"
TEMPLATES = ROOT / "templates"
STUDIES = ROOT / "workflows" / "scenarios"
DATA = ROOT / "data"
PLUGIN_NAME = "crowdplugin.so"


def plugin_folder() -> str:
    """The folder of the compiled plugin. The `lmp` of the LAMMPS wheel calls this to load it."""
    return str(metadata.distribution("crowdtools").locate_file("crowdtools/_plugin"))


def bundled_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(STUDIES.glob("*.yaml"))}
