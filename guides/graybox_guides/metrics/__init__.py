"""Counts of verdicts, for Prometheus. A label is never anything that a caller sent."""
