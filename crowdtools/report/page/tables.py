"""Tables cut to what a page can hold."""

import pandas as pd

from crowdtools.report.page.content import Table, Value
from crowdtools.report.page.wording import cell, shortened

MOST_ROWS = 100
MOST_COLUMNS = 30
_LONGEST_CELL = 60


def table_of(
    title: str, table: pd.DataFrame, *, file: str, note: str = "", rows: int | None = None
) -> Table:
    """Cells may be `Value`s already. `rows` is the length of the whole, if `table` is its top."""
    shown = table.iloc[:MOST_ROWS, :MOST_COLUMNS]
    sizes = {"rows": rows or len(table), "columns": table.shape[1]}
    cuts = [
        f"The first {kept:,} of {whole:,} {name} are shown."
        for (name, whole), kept in zip(sizes.items(), shown.shape, strict=True)
        if kept < whole
    ]
    cells = [
        [v if isinstance(v, Value) else Value(shortened(cell(v), _LONGEST_CELL)) for v in row]
        for row in shown.itertuples(index=False, name=None)
    ]
    headings = [shortened(str(name), _LONGEST_CELL) for name in shown.columns]
    return Table(title, headings, cells, " ".join(filter(None, [note, *cuts])), file)
