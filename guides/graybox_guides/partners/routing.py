"""From a call's guide and the partner table to what chooses each transaction's guide."""

from collections.abc import Collection, Sequence

from graybox.catalog import Chooser, GuideLookup, Partner, Partners, chooser_on
from graybox_guides.partners.models import TradingPartner


def current_partners() -> list[Partner]:
    return [row.as_partner() for row in TradingPartner.objects.all()]


def names_of_senders(senders: Collection[str]) -> dict[str, str]:
    """For each id that a row looks for as its whole value, that row's name."""
    rows = TradingPartner.objects.filter(value__in=[sender.upper() for sender in senders]).reverse()
    names = dict(rows.values_list("value", "name"))
    return {sender: names[sender.upper()] for sender in senders if sender.upper() in names}


def chooser_among(guides: GuideLookup, guide: str, partners: Sequence[Partner] | None) -> Chooser:
    """With `partners`, `guide` is for the transactions that fit none of them, and may be empty."""
    if partners is None:
        return chooser_on(guides, guide)
    return Partners(partners, chooser_on(guides, guide) if guide else None, guides, stored=True)
