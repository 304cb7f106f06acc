"""Shortest ways: `survey.survey` says who can get out, `building.build_field` by which way."""
