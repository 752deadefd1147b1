"""The replay's part of the review page, whose view knows nothing of jobs."""

from typing import Any

from django import template
from django.contrib.auth.models import User

from graybox_guides.authoring.models import Version
from graybox_guides.replays.access import batches_for, has_hidden_batches, may_replay
from graybox_guides.replays.models import batch_title
from graybox_guides.replays.results import results_for
from graybox_guides.replays.starting import hindrance

_MOST_BATCHES = 50

register = template.Library()


@register.inclusion_tag("replays/_panel.html")
def replay_panel(version: Version, user: User) -> dict[str, Any]:
    results = results_for(version, user)
    chosen = [row.source.job for row in results.rows if row.source.job] if results else []
    offered = dict.fromkeys([*chosen, *batches_for(version, user)[:_MOST_BATCHES]])
    return {
        "version": version,
        "results": results,
        "hindrance": "" if version.is_released else hindrance(version),
        "may_start": not version.is_released and may_replay(user),
        "has_hidden_batches": has_hidden_batches(version, user),
        "batches": [(job, batch_title(job), job in chosen) for job in offered],
    }
