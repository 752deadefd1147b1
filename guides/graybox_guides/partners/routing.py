"""From a call's guide and the partner table to what chooses each transaction's guide."""

from collections.abc import Sequence

from graybox.catalog import Chooser, GuideLookup, Partner, Partners, chooser_on
from graybox_guides.partners.models import TradingPartner


def current_partners() -> list[Partner]:
    return [row.as_partner() for row in TradingPartner.objects.all()]


def chooser_among(guides: GuideLookup, guide: str, partners: Sequence[Partner] | None) -> Chooser:
    """With `partners`, `guide` is for the transactions that fit none of them, and may be empty."""
    if partners is None:
        return chooser_on(guides, guide)
    return Partners(partners, chooser_on(guides, guide) if guide else None, guides, stored=True)
