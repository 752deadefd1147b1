"""What is installed: plugins, their guides, and the choice of a guide for each transaction."""

from graybox.catalog.choosing import Chooser, Context, OneGuide, checked_context, chooser_on, context_keys
from graybox.catalog.files import Folder, guide_files, read_guide_file, read_guide_text
from graybox.catalog.hooks import hookimpl
from graybox.catalog.installed import Catalog, installed_catalog
from graybox.catalog.lookup import GuideLookup, Listing, listing_of, unknown_guide
from graybox.catalog.naming import chooser_for
from graybox.catalog.partners import (
    Partner,
    Partners,
    Route,
    check_value,
    check_where,
    normal_where,
    parse_context,
    parse_rule_ids,
    read_partners,
)

__all__ = [
    "Catalog",
    "Chooser",
    "Context",
    "Folder",
    "GuideLookup",
    "Listing",
    "OneGuide",
    "Partner",
    "Partners",
    "Route",
    "check_value",
    "check_where",
    "checked_context",
    "chooser_for",
    "chooser_on",
    "context_keys",
    "guide_files",
    "hookimpl",
    "installed_catalog",
    "listing_of",
    "normal_where",
    "parse_context",
    "parse_rule_ids",
    "read_guide_file",
    "read_guide_text",
    "read_partners",
    "unknown_guide",
]
