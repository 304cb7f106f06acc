"""The keys under `figures` and `findings`."""

from crowdtools.scenario.fields import Section


class Figure(Section):
    """A figure of the report."""


class Finding(Section):
    """A claim that the report checks against the runs."""
