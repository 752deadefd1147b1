"""From a call's guide and the partner table to what chooses each transaction's guide."""

from collections.abc import Sequence

from graybox.catalog.choosing import Chooser, chooser_on
from graybox.catalog.lookup import GuideLookup
from graybox.catalog.partners import Partner, Partners
from graybox_guides.validation.partners.models import TradingPartner


def current_partners() -> list[Partner]:
    return [row.as_partner() for row in TradingPartner.objects.all()]


def chooser_among(guides: GuideLookup, guide: str, partners: Sequence[Partner] | None) -> Chooser:
    """With `partners`, `guide` is for the transactions that fit none of them, and may be empty."""
    if partners is None:
        return chooser_on(guides, guide)
    return Partners(partners, chooser_on(guides, guide) if guide else None, guides, stored=True)
