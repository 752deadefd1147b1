"""The workers that do jobs and replays."""
