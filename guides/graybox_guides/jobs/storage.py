"""A job's files: a folder of its own in Django's storage."""

import os
import secrets
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import IO, Any
from uuid import UUID

from django.conf import settings
from django.core.files import File
from django.core.files.storage import FileSystemStorage, Storage, storages


class SyncedFolder(FileSystemStorage):
    """Only its owner can read it, and a file that has been saved outlasts a power cut."""

    def __init__(self, location: str) -> None:
        super().__init__(location, file_permissions_mode=0o600, directory_permissions_mode=0o700)

    def save(self, name: str | None, content: IO[Any], max_length: int | None = None) -> str:
        name = super().save(name, content, max_length)
        path = Path(self.path(name))
        for written in (path, *path.parents[:2]):  # a new file, or folder, is an entry in the folder above
            descriptor = os.open(written, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
        return name


def storage() -> Storage:
    return storages.create_storage(settings.GRAYBOX_JOB_STORAGE)


def store(job_id: UUID, label: str, content: IO[bytes]) -> str:
    """Under a new name each time, so that two attempts at one step never write to the same file."""
    return storage().save(f"{job_id}/{label}-{secrets.token_hex(4)}", File(content))


def stored(name: str) -> bytes:
    with storage().open(name) as file:
        return bytes(file.read())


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
