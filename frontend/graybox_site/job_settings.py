"""The settings of batch jobs: the broker, the storage and how long data is kept."""

import environ

from graybox_site.environment import whole_number
from graybox_site.home import data_folder

_env = environ.Env()

CELERY_BROKER_URL = _env.str("CELERY_BROKER_URL", "")  # without one, `graybox serve` runs the jobs itself
GRAYBOX_JOB_QUEUE = _env.str("GRAYBOX_JOB_QUEUE", "graybox")  # sites that share a broker each need their own

# Every server and worker must see the same files: a shared folder, or any entry of Django's STORAGES, as JSON.
GRAYBOX_JOB_FOLDER = _env.str("GRAYBOX_JOB_FOLDER", "") or str(data_folder() / "jobs")
GRAYBOX_JOB_STORAGE = _env.json("GRAYBOX_JOB_STORAGE", None) or {
    "BACKEND": "graybox_guides.background.storage.SyncedFolder",
    "OPTIONS": {"location": GRAYBOX_JOB_FOLDER},
}

GRAYBOX_JOB_RETENTION_DAYS = whole_number("GRAYBOX_JOB_RETENTION_DAYS", 7, least=1, most=36_500)
GRAYBOX_JOB_PART_BYTES = whole_number("GRAYBOX_JOB_PART_BYTES", 2_000_000, least=1)
GRAYBOX_JOB_LEASE_SECONDS = whole_number("GRAYBOX_JOB_LEASE_SECONDS", 15, least=1, most=3600)
GRAYBOX_JOB_STEP_SECONDS = whole_number("GRAYBOX_JOB_STEP_SECONDS", 60, least=1, most=86_400)
GRAYBOX_JOB_ATTEMPTS = whole_number("GRAYBOX_JOB_ATTEMPTS", 5, least=1, most=15)
