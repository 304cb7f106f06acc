"""Writing decks for LAMMPS, starting it and reading its log."""
