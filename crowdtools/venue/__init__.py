"""The floor with its walls and exits, and the people placed on it."""
