"""Pieces that several of the admin's pages show, Django's own front page among them."""

from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.text import slugify

from graybox.validation import rolled_up
from graybox_guides.authoring.models import Guide, Version

register = template.Library()
register.filter(rolled_up)


@register.simple_tag
def open_drafts() -> list[Version]:
    """Those in review first."""
    return list(Version.objects.unreleased().defer("text").select_related("guide").order_by("-status", "guide_id"))


@register.filter
def badge(standing: str) -> str:
    return format_html('<span class="gb-badge gb-{}">{}</span>', slugify(standing), standing)


@register.inclusion_tag("authoring/_missing_fixes.html", takes_context=True)
def missing_fixes(context: template.Context, guide: Guide | None = None) -> dict[str, Any]:
    """Of one guide or of all, each with the open draft that already carries it forward."""
    rows = []
    for each in [guide] if guide else Guide.objects.all():
        timeline = each.timeline()
        for version, fix in timeline.missing_fixes():
            drafts = each.versions.unreleased().defer("text")
            carrier = next((draft for draft in drafts if {version, fix} <= set(timeline.ancestors(draft))), None)
            rows.append((version, fix, version.first_day > timeline.today, carrier))
    return {"rows": rows, "perms": context["perms"]}
