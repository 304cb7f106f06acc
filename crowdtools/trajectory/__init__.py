"""The Trajectory type, its readers and its writers."""
