"""Pieces of a document, for the admin's pages."""

from collections.abc import Sequence

from django import template
from django.utils.safestring import SafeString

from graybox.analysis import Change
from graybox_guides.documents import changes
from graybox_guides.documents.html import blocks_html

register = template.Library()


@register.filter
def change_list(found: Sequence[Change]) -> SafeString:
    return blocks_html(changes.change_list(found))
