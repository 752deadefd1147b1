"""The storage that every server and worker sees: a folder, or any of Django's storages."""

import json
import os
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.files.storage import FileSystemStorage, Storage, storages

_CAN_OPEN_FOLDERS = os.name != "nt"


class SyncedFolder(FileSystemStorage):
    """Only its owner can read it, and a file that has been saved outlasts a power cut."""

    def __init__(self, location: str) -> None:
        super().__init__(location, file_permissions_mode=0o600, directory_permissions_mode=0o700)

    def save(self, name: str | None, content: IO[Any], max_length: int | None = None) -> str:
        name = super().save(name, content, max_length)
        path = Path(self.path(name))
        _sync(path, os.O_WRONLY)  # Windows flushes only what is open for writing
        if _CAN_OPEN_FOLDERS:
            for folder in path.parents[:2]:  # a new file, or folder, is an entry in the folder above
                _sync(folder, os.O_RDONLY)
        return name


def _sync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def storage() -> Storage:
    """One for the process, as with Django's own storages, so that an object store keeps its client and connections."""
    return _storage(json.dumps(settings.GRAYBOX_JOB_STORAGE))


@lru_cache(maxsize=1)
def _storage(entry: str) -> Storage:
    return storages.create_storage(json.loads(entry))


def stored(name: str) -> bytes:
    with storage().open(name) as file:
        return bytes(file.read())
