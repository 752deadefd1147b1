"""A job's files: a folder of its own in the storage."""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime
from typing import IO
from uuid import UUID

from django.core.files import File

from graybox_guides.background.storage import SyncedFolder as SyncedFolder  # a site's settings may name it here
from graybox_guides.background.storage import storage


def store(job_id: UUID, label: str, content: IO[bytes]) -> str:
    """Under a new name each time, so that two attempts at one step never write to the same file."""
    return storage().save(f"{job_id}/{label}-{secrets.token_hex(4)}", File(content))


def has_files(job_id: UUID, names: Iterable[str]) -> bool:
    try:
        present = storage().listdir(str(job_id))[1]
    except FileNotFoundError:
        return False
    return set(names) <= {f"{job_id}/{name}" for name in present}


def remove_files(job_id: UUID) -> None:
    files = storage()
    with suppress(FileNotFoundError):
        for name in files.listdir(str(job_id))[1]:
            files.delete(f"{job_id}/{name}")
        files.delete(str(job_id))


def folders() -> Iterator[UUID]:
    with suppress(FileNotFoundError):
        for name in storage().listdir("")[0]:
            with suppress(ValueError):  # not ours
                yield UUID(name)


def is_untouched_since(job_id: UUID, moment: datetime) -> bool:
    files = storage()
    try:
        times = [files.get_modified_time(f"{job_id}/{name}") for name in files.listdir(str(job_id))[1]]
    except FileNotFoundError:
        return False
    return bool(times) and max(times) < moment  # an empty folder may be about to get its upload
