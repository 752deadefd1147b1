"""One function for each thing that a person can do. Each checks permission, and records who did what."""
