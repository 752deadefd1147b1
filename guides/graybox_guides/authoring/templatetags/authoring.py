"""For the admin's front page, whose view is Django's own."""

from django import template

from graybox_guides.authoring.models import Version

register = template.Library()


@register.simple_tag
def open_drafts() -> list[Version]:
    """Those in review first."""
    return list(Version.objects.unreleased().defer("text").select_related("guide").order_by("-status", "guide_id"))
