"""Reading docs/public-surface.txt."""

from crowdtools.installation import ROOT

LINES = (ROOT / "docs" / "public-surface.txt").read_text(encoding="utf-8").splitlines()


def listed(kind):
    return [line.removeprefix(f"{kind} ") for line in LINES if line.startswith(f"{kind} ")]


def columns_in(folder):
    for path in sorted(folder.glob("*.csv")):
        header = path.read_text(encoding="utf-8-sig").partition("\n")[0]
        yield from (f"{path.name} {column}" for column in header.split(","))
