"""Batch jobs: large files, validated by workers."""
