"""The figures and the findings of a report."""
