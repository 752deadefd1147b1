"""The one place where a job becomes the engine's `Validation`."""

from graybox.catalog.choosing import chooser_on
from graybox.validation import Validation
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.shelf import PublishedShelf
from graybox_guides.validation.jobs.models import Job
from graybox_guides.validation.jobs.storage import stored


def validation_for(job: Job) -> Validation:
    """Raises GrayboxError if the job names a guide or a context that its versions do not have."""
    shelf = PublishedShelf(Version.objects.filter(pk__in=job.shelf).defer("text"))
    request = stored(job.request) if job.request else None
    return Validation(chooser_on(shelf, job.guide), job.context, request, job.processing_date)
