"""Take in a job. Once `accept` returns, the upload is in storage and the job in the database."""

import hashlib
import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Protocol

from django.db import IntegrityError, transaction
from django.utils import timezone

from graybox import GrayboxError
from graybox.validation import Others
from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.version_choice import guides_for
from graybox_guides.background.broker import wake_worker
from graybox_guides.background.faults import cause_of, log_failure
from graybox_guides.jobs.ending import discard_files, free_idempotency_key
from graybox_guides.jobs.judging import validation_for
from graybox_guides.jobs.models import READING, Job
from graybox_guides.jobs.storage import store
from graybox_guides.partners.routing import chooser_among, current_partners

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


class NotStoredError(Exception):
    """The storage refused the upload."""


class KeyReusedError(GrayboxError):
    """The idempotency key came before, with another upload or other options."""


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


@dataclass(frozen=True, kw_only=True)
class Order:
    """What the sender asks for, apart from the files."""

    guide: str
    version: str | None = None
    as_of: date | None = None
    context: Mapping[str, object] = field(default_factory=dict)
    processing_date: date | None = None
    control_number: int | None = None
    partners: bool = False
    dry_run: bool = False
    others: Others = "refuse"
    waive: Sequence[str] = ()

    def as_bytes(self) -> bytes:
        """To tell a retry from another call. An option that release 0.1 lacked counts only when it is used."""
        unused = (("others", "refuse"), ("waive", ()))
        options = {name: value for name, value in vars(self).items() if (name, value) not in unused}
        return json.dumps(options, default=str, sort_keys=True).encode()


def accept(
    order: Order,
    upload: Readable,
    size: int,
    request: bytes | None = None,
    *,
    sent_by: str,
    key: ApiKey | None = None,
    idempotency_key: str = "",
    file_name: str = "",
    is_from_admin: bool = False,
) -> Job:
    """A retry gives the job that was made the first time, unless that is dead. A wrong order raises GrayboxError."""
    arriving = _Arriving(upload, size, order.as_bytes(), request)
    sent_before = Job.objects.filter(key=key, idempotency_key=idempotency_key).exclude(idempotency_key="")
    if (earlier := sent_before.first()) and not free_idempotency_key(earlier):
        return _retried(earlier, arriving)

    job = _pinned(order)
    job.key, job.sent_by, job.idempotency_key, job.size = key, sent_by[:150], idempotency_key, size
    job.file_name = "".join(filter(str.isprintable, file_name))[:255]
    job.is_from_admin = is_from_admin
    job.history_days = key.history_days if key else None
    try:
        _store(job, arriving, request)
    except Exception:
        discard_files(job.id)
        raise
    try:
        with transaction.atomic():
            job.save(force_insert=True)
            job.steps.create(number=READING, due_at=timezone.now())
            transaction.on_commit(wake_worker)
    except IntegrityError:  # after any other error the commit may have happened, so the files are left to the sweeper
        discard_files(job.id)
        if earlier := sent_before.first():
            return _retried(earlier, arriving)
        raise
    return job


def _pinned(order: Order) -> Job:
    published = guides_for(order.guide, version=order.version, as_of=order.as_of, with_private=True)
    partners = current_partners() if order.partners else None
    guides = [validator.guide.id for validator in chooser_among(published, order.guide, partners).candidates()]
    job = Job(
        guide=order.guide,
        shelf=[version.pk for version in published.versions.values()],
        versions={guide: published.versions[guide].label for guide in guides},
        context=dict(order.context),
        partners=None if partners is None else [asdict(partner) for partner in partners],
        dry_run=order.dry_run,
        ignores_others=order.others == "ignore",
        waive=list(order.waive),
        processing_date=order.processing_date,
        control_number=order.control_number,
    )
    validation_for(job)  # so that a wrong context is refused now
    return job


def _store(job: Job, arriving: "_Arriving", request: bytes | None) -> None:
    try:
        job.upload = store(job.id, "upload", io.BufferedReader(arriving))
        job.request = "" if request is None else store(job.id, "request", io.BytesIO(request))
    except Exception as error:  # each storage has its own errors
        log_failure("storing an upload", error)
        raise NotStoredError(f"The upload could not be stored ({cause_of(error)}), so there is no job.") from error
    job.fingerprint = arriving.fingerprint()


def _retried(earlier: Job, arriving: "_Arriving") -> Job:
    if arriving.fingerprint() != earlier.fingerprint:
        raise KeyReusedError(f"This Idempotency-Key made job {earlier.id}, which had another upload or other options.")
    return earlier


class _Arriving(io.RawIOBase):
    """An upload that is counted and hashed on its one pass to the storage."""

    def __init__(self, source: Readable, size: int, order: bytes, request: bytes | None) -> None:
        self._source = source
        self._missing = size
        self._hash = hashlib.sha256(order + (b"" if request is None else hashlib.sha256(request).digest()))

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        chunk = self._source.read(len(view))
        view[: len(chunk)] = chunk
        self._hash.update(chunk)
        self._missing -= len(chunk)
        return len(chunk)

    def fingerprint(self) -> str:
        while self.readinto(bytearray(io.DEFAULT_BUFFER_SIZE)):
            pass
        if self._missing:
            raise GrayboxError("The upload was cut short, so there is no job. Send it again.")
        return self._hash.hexdigest()
