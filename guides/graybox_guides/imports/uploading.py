"""Take in a document for a worker to read, and delete one. Neither touches any guide."""

import secrets
from functools import partial
from typing import IO

from django.contrib.auth.models import User
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from graybox.importing import MAX_BYTES
from graybox_guides.authoring.actions.common import RefusedError, record
from graybox_guides.authoring.actions.saving import storable
from graybox_guides.authoring.roles import Right
from graybox_guides.background.broker import wake_worker
from graybox_guides.background.faults import cause_of, log_failure
from graybox_guides.background.storage import storage
from graybox_guides.imports.cleanup import in_use
from graybox_guides.imports.files import delete_folder, original_name
from graybox_guides.imports.models import Document

TOO_LARGE = f"A document may have at most {MAX_BYTES // 2**20} MB. Split it, or save it without pictures."


def upload_document(file: IO[bytes], name: str, *, by: User) -> Document:
    Right.EDIT.demand(by)
    content, folder = File(file), secrets.token_hex(16)
    if content.size > MAX_BYTES:
        raise RefusedError(TOO_LARGE)
    try:
        storage().save(original_name(folder), content)
    except Exception as error:  # each storage has its own errors
        log_failure("storing a document", error)
        raise RefusedError(f"The document could not be stored ({cause_of(error)}).") from error
    document = Document.objects.create(
        name=storable(name), folder=folder, sent_by=by.get_username(), due_at=timezone.now()
    )
    record(by, "uploaded a document", document.name)
    wake_worker()
    return document


@transaction.atomic
def delete_document(document: Document, *, by: User) -> None:
    """A worker that is reading it stops."""
    Right.EDIT.demand(by)
    if not Document.objects.select_for_update().filter(pk=document.pk).first():
        return
    if in_use().filter(document=document).exists():
        raise RefusedError("A draft has been made of this document, so it stays for as long as that does.")
    record(by, "deleted a document", document.name)
    document.delete()
    transaction.on_commit(partial(delete_folder, document.folder), robust=True)  # or the clean-up does it later
