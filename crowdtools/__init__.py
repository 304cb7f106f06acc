"""Falls, panic and crush in crowds."""
