"""Batch jobs: large files, validated by Celery workers.

The database says what is to be done and what has been. The queue only wakes workers, and may lose or repeat calls.
"""
