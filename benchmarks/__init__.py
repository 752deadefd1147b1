"""Measurements of speed and memory. docs/performance.md holds the current figures."""
