"""Fitting keys of scenarios to measurements, through the workflow."""
