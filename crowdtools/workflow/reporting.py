"""The job that makes a study's figures and report from its tables."""

from pathlib import Path

import pandas as pd

from crowdtools.report.figures.drawing import draw_figures
from crowdtools.report.figures.verdicts import findings_table
from crowdtools.report.page import variants
from crowdtools.report.page.document import write_page
from crowdtools.report.page.study import study_page
from crowdtools.report.table_files import write_table
from crowdtools.workflow.layout import Layout
from crowdtools.workflow.reading import read_results
from crowdtools.workflow.risk import risk_maps


def report(layout: Layout) -> None:
    results = read_results(layout)
    findings = findings_table(results)
    differences = variants.differences(results, variants.variant_groups(results))
    _renew(findings, layout.folder / "tables" / "findings.csv")
    _renew(differences.drop(columns="point"), layout.folder / variants.FILE)
    figures = draw_figures(results)
    maps, maps_note = risk_maps(results)
    page = study_page(
        results,
        figures=figures,
        findings=findings,
        differences=differences,
        maps=maps,
        maps_note=maps_note,
    )
    write_page(page, layout.report)


def _renew(table: pd.DataFrame, path: Path) -> None:
    """A table that an earlier form of the study had must not outlive it."""
    if len(table):
        write_table(table, path)
    else:
        path.unlink(missing_ok=True)
