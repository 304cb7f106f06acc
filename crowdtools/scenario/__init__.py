"""The scenario file: its schema, presets, sweeps and seeds."""
