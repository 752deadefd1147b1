"""What the authoring app's pages show of imports, though their views know nothing of them."""

from typing import Any

from django import template

from graybox.importing import MAX_BYTES
from graybox_guides.authoring.models import Version
from graybox_guides.imports.drafting import document_of
from graybox_guides.imports.items import open_in
from graybox_guides.imports.uploading import TOO_LARGE

register = template.Library()


@register.inclusion_tag("imports/_upload.html")
def upload_form() -> dict[str, Any]:
    return {"most_bytes": MAX_BYTES, "too_large": TOO_LARGE}


@register.inclusion_tag("imports/_tab.html", takes_context=True)
def open_items_tab(context: template.RequestContext, version: Version) -> dict[str, Any]:
    count, match = len(open_in(version)), context.request.resolver_match
    is_current = bool(match and match.app_name == "imports")
    is_shown = count or is_current or document_of(version)
    return {"version": version, "count": count, "is_current": is_current, "is_shown": is_shown}


@register.inclusion_tag("imports/_warning.html")
def open_items_warning(version: Version) -> dict[str, Any]:
    kinds = [item.kind for item in open_in(version)]
    return {
        "version": version,
        "count": len(kinds),
        "notes": kinds.count("note"),
        "situations": kinds.count("situation"),
    }
