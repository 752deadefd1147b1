"""A job's context, and how to supply what it lacked, in the words of the upload form."""

from django.utils.text import capfirst

from graybox_guides.documents.needs import Need, need_for
from graybox_guides.jobs.models import Job
from graybox_guides.jobs.pinned import PinnedGuides
from graybox_guides.tables.models import StoredTable

_YES_OR_NO = {"True": "yes", "False": "no"}


def context_in_words(job: Job, guides: PinnedGuides) -> list[tuple[str, str]]:
    """Each key's title, with that of its value."""
    keys, given = guides.context_keys, {name: str(value) for name, value in job.context.items()}
    return [
        (capfirst(keys[name].title), keys[name].titles.get(value) or _YES_OR_NO.get(value, value))
        if name in keys
        else (name, value)
        for name, value in given.items()
    ]


def need_on_page(needs: str, job: Job, guides: PinnedGuides) -> Need:
    need, (kind, _, name) = need_for(needs), needs.partition(":")
    if kind == "context" and name in guides.context_keys:
        menu = capfirst(guides.context_keys[name].title)
        return need._replace(advice=f"Choose “{menu}” when you send the file, or set it for the trading partner.")
    if kind == "table" and job.key_id and _is_tied(name, job, guides):
        why = "so send the file with “Use the trading partners”" if job.partners is None else "and no rows for these"
        return need._replace(advice=f"The key has it only for some trading partners, {why}.")
    return need


def _is_tied(name: str, job: Job, guides: PinnedGuides) -> bool:
    granted = StoredTable.objects.filter(name=name, market__in=guides.markets(), grants__key=job.key_id)
    return set(granted.values_list("is_tied", flat=True)) == {True}
