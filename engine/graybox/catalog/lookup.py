"""Where a call finds its guide: among those installed, or among those that a site has published."""

from dataclasses import dataclass
from typing import Protocol

from graybox.catalog.plugins import Plugins
from graybox.errors import GrayboxError, listing, suggestion
from graybox.evaluator import Validator
from graybox.language import statements as s
from graybox.model import GuideText, Library, inherited_setting, lineage, only, standard_of
from graybox.x12 import TransactionSet


@dataclass(frozen=True)
class Listing:
    """What is known of a guide without compiling it."""

    id: str
    title: str
    version: str
    market: str | None
    standard: TransactionSet
    chosen_when: s.ChosenWhen | None
    is_profile: bool
    """It narrows another guide of its market, so naming the market does not mean this one."""


class GuideLookup(Protocol):
    """The guides that one call may use."""

    plugins: Plugins

    def has_guide(self, guide_id: str) -> bool: ...

    def listing(self, guide_id: str) -> Listing: ...

    def listings(self) -> list[Listing]: ...

    def validator(self, guide: str) -> Validator: ...


def listing_of(text: GuideText, library: Library) -> Listing:
    texts, heading = lineage(text, library), text.heading
    return Listing(
        id=heading.id.text,
        title=heading.title or heading.id.text,
        version=inherited_setting(texts, "version") or "",
        market=inherited_setting(texts, "market"),
        standard=standard_of(texts, library),
        chosen_when=next(iter(only(s.ChosenWhen, heading.children)), None),
        is_profile=any(base.heading.kind == "guide" for base in texts[:-1])
        and inherited_setting(texts[:-1], "market") == inherited_setting(texts, "market"),
    )


def unknown_guide(name: str, guides: GuideLookup, *, or_market: bool = True) -> GrayboxError:
    listings = guides.listings()
    ids, markets = (
        [item.id for item in listings],
        sorted({item.market for item in listings if item.market and or_market}),
    )
    parts = [
        f'There is no guide{" or market" * or_market} "{name[:100]}".{suggestion(name, ids + markets, most_listed=0)}'
    ]
    parts += [f"The guides are {listing(ids, 'and')}."] if ids else ["There are no guides."]
    parts += [f"The markets are {listing(markets, 'and')}."] if markets else []
    return GrayboxError(" ".join([*parts, *guides.plugins.problems]))
