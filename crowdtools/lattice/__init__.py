"""The three lattice models. `models.simulate` runs one; `dump.write_run` stores it."""
