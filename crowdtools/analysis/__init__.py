"""Pure functions from trajectories and events to tables."""
