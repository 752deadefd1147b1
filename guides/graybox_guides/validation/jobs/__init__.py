"""Batch jobs: large files, validated by Celery workers."""
