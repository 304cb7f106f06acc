"""The job that makes a study's figures and report from its tables."""

from crowdtools.atomic import write_text
from crowdtools.workflow.layout import Layout
from crowdtools.workflow.reading import read_results


def report(layout: Layout) -> None:
    write_text(layout.report, read_results(layout).summary.to_html())
