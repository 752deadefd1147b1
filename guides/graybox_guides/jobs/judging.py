"""The one place where a job becomes the engine's `Validation`."""

from functools import partial

from graybox.catalog import Chooser, Partner
from graybox.validation import HistorySession, Store, Validation
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.background.storage import stored
from graybox_guides.history.dry_run import DryRunStore
from graybox_guides.history.store import DatabaseStore
from graybox_guides.jobs.leases import while_unfinished
from graybox_guides.jobs.models import Job
from graybox_guides.partners.routing import chooser_among
from graybox_guides.tables.key_tables import partner_tables_for_key, tables_for_key


def validation_for(job: Job) -> Validation:
    """Raises GrayboxError if the job names a guide or a context that its versions do not have."""
    request = stored(job.request) if job.request else None
    chooser = chooser_for(job)
    return Validation(
        chooser,
        job.context,
        request,
        job.processing_date,
        tables=tables_for_key(job.key, chooser, at=job.created_at),
        partner_tables=partner_tables_for_key(job.key, chooser, at=job.created_at),
        history=_history_for(job),
        others="ignore" if job.ignores_others else "refuse",
        waive=job.waive,
    )


def chooser_for(job: Job) -> Chooser:
    guides = PublishedGuides(Version.objects.filter(pk__in=job.shelf).defer("text"))
    partners = None if job.partners is None else [Partner(**row) for row in job.partners]
    return chooser_among(guides, job.guide, partners)


def _history_for(job: Job) -> HistorySession | None:
    if not (job.key_id and job.history_days):
        return None
    own = partial(DatabaseStore, job.key_id, job.history_days, job=job.id.hex, writing=partial(while_unfinished, job))
    store: Store = own()
    if job.dry_run:
        store = DryRunStore(store, own(trial=str(job.id)))
    return HistorySession(store, submission=job.idempotency_key)
