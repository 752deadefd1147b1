"""Settle which guide judges each transaction, from the guide, market or file that the caller named."""

from collections.abc import Mapping
from pathlib import Path
from typing import Protocol

from graybox.catalog.installed import Catalog
from graybox.catalog.lookup import GuideLookup, Listing, unknown_guide
from graybox.errors import GrayboxError, listing
from graybox.evaluator import NOTHING_SUPPLIED, Validator
from graybox.findings import Excerpt, Finding, Kind, quoted
from graybox.model import ContextKey
from graybox.x12 import Transaction, TransactionSet, first_value

Context = Mapping[str, str | bool]

_YES_OR_NO = {"yes": True, "true": True, "no": False, "false": False}


class Chooser(Protocol):
    name: str
    covered: Mapping[str, TransactionSet]
    """By ST01."""

    def candidates(self) -> list[Validator]: ...

    def relatives(self, validator: Validator) -> list[Validator]:
        """It, and the other guides of its market, one of which may judge the answer to a request."""

    def choose(self, transaction: Transaction) -> Validator | tuple[Finding, ...]:
        """For a transaction of a covered set: its guide or, if none fits, all the transaction's findings."""


def chooser_on(guides: GuideLookup, guide: str) -> Chooser:
    """`guide` is an id or a market."""
    if guides.has_guide(guide):
        return OneGuide(guides.validator(guide), guides)
    listings = [item for item in guides.listings() if item.market == guide]
    if not listings:
        raise unknown_guide(guide, guides)
    listings = [item for item in listings if item.chosen_when or not item.is_profile] or listings
    market = Market(guide, listings, guides)
    if not (market.can_choose or guides.plugins.implements("pick_guide")):
        raise GrayboxError(
            f'Say which guide of the market "{guide}" you mean: {listing(item.id for item in listings)}.'
        )
    return market


class OneGuide:
    def __init__(self, validator: Validator, guides: GuideLookup | None = None) -> None:
        self._guides = guides
        self.name = validator.guide.id
        self.covered: Mapping[str, TransactionSet] = {validator.guide.standard.id: validator.guide.standard}
        self._validator = validator

    def candidates(self) -> list[Validator]:
        return [self._validator]

    def relatives(self, validator: Validator) -> list[Validator]:
        return _relatives(validator, self._guides)

    def choose(self, transaction: Transaction) -> Validator:
        return self._validator


class GuideFile(OneGuide):
    """Like its base, the guide that its rejects follow may be a file beside it."""

    def __init__(self, path: Path, catalog: Catalog) -> None:
        super().__init__(catalog.validator(path), catalog)
        self._folder, self._catalog = path.parent, catalog

    def relatives(self, validator: Validator) -> list[Validator]:
        draft = validator.guide.reject_draft
        path = self._folder / f"{draft.guide.text}.guide" if draft and draft.guide else None
        return super().relatives(validator) + ([self._catalog.validator(path)] if path and path.is_file() else [])


class Market:
    """Plugins' `pick_guide` hooks choose first, then the guides' own `chosen when` lines."""

    def __init__(self, name: str, listings: list[Listing], guides: GuideLookup) -> None:
        self.name = name
        listings = sorted(listings, key=lambda item: not item.is_profile)  # a profile goes before its base
        self.covered: Mapping[str, TransactionSet] = {item.standard.id: item.standard for item in reversed(listings)}
        self._guides = guides
        self._by_set = {set_id: [item for item in listings if item.standard.id == set_id] for set_id in self.covered}
        self._has_pickers = guides.plugins.implements("pick_guide")
        self._chosen_by = {set_id: _chosen_by(items) for set_id, items in self._by_set.items()}
        self._validators: dict[str, Validator] = {}

    @property
    def can_choose(self) -> bool:
        return all(len(items) == 1 or any(item.chosen_when for item in items) for items in self._by_set.values())

    def candidates(self) -> list[Validator]:
        return [self._guides.validator(item.id) for items in self._by_set.values() for item in items]

    def relatives(self, validator: Validator) -> list[Validator]:
        return _relatives(validator, self._guides)

    def choose(self, transaction: Transaction) -> Validator | tuple[Finding, ...]:
        if not self._has_pickers and (quick := self._quick_choice(transaction)):
            return quick
        segments, listings = transaction.segments(), self._by_set[transaction.set_id]
        if picked := self._picked(segments, transaction.set_id):
            return self._guides.validator(picked)
        for item in listings:
            chosen = item.chosen_when
            if chosen and first_value(segments, str(chosen.element))[1] in (value.text for value in chosen.values):
                return self._guides.validator(item.id)
        if default := self._default(listings):
            return self._guides.validator(default.id)
        if meant := self._meant(transaction, segments, listings):
            return meant
        # X12's own checks are the same under every guide, and the 997 needs them.
        _, findings, _ = self._guides.validator(listings[0].id).validate(transaction, NOTHING_SUPPLIED)
        return (self._no_guide(transaction, segments, listings), *(f for f in findings if f.layer == "x12"))

    def _default(self, listings: list[Listing]) -> Listing | None:
        """Of one set's guides, that which takes what no `chosen when` does."""
        return listings[0] if len(listings) == 1 and not listings[0].chosen_when else None

    def _picked(self, segments: list[list[str]], set_id: str) -> str | None:
        guides = self._guides
        if not guides.plugins.implements("pick_guide"):
            return None
        frozen = tuple(map(tuple, segments))  # so that no plugin changes what the next one sees
        for plugin, guide_id in guides.plugins.call("pick_guide", str, market=self.name, segments=frozen):
            if guides.has_guide(guide_id) and guides.listing(guide_id).standard.id == set_id:
                return guide_id
            # The answer is not quoted: it may have been made from a customer's data.
            guides.plugins.complain(plugin, f"in {self.name}, its hook pick_guide named no guide for the {set_id}")
        return None

    def _meant(self, transaction: Transaction, segments: list[list[str]], listings: list[Listing]) -> Validator | None:
        """The guide that would be chosen but for a slip in the segment that chooses. It will report the slip."""
        from graybox.evaluator.slips import likely_readings  # valid traffic never needs it

        for guide_id, chosen in ((item.id, item.chosen_when) for item in listings if item.chosen_when):
            reference, codes = str(chosen.element), tuple(value.text for value in chosen.values)
            position, _ = first_value(segments, reference)
            if position and any(value.startswith(codes) for value in segments[position - 1]):
                validator = self._guides.validator(guide_id)
                readings = likely_readings(segments[position - 1], reference, transaction.delimiters, validator.guide)
                if any(first_value([values], reference)[1] in codes for values in readings):
                    return validator
        return None

    def _quick_choice(self, transaction: Transaction) -> Validator | None:
        """Without splitting the transaction, if one element tells the guides apart and is plainly written."""
        if (chosen_by := self._chosen_by[transaction.set_id]) is None:
            return None
        reference, guide_by_value = chosen_by
        guide_id = guide_by_value.get(reference and transaction.plain_value(reference))
        if guide_id and guide_id not in self._validators:
            self._validators[guide_id] = self._guides.validator(guide_id)
        return self._validators[guide_id] if guide_id else None

    def _no_guide(self, transaction: Transaction, segments: list[list[str]], listings: list[Listing]) -> Finding:
        choices = [item.chosen_when for item in listings if item.chosen_when]
        reference = str(choices[0].element) if choices else "ST01"
        position, value = first_value(segments, reference)
        codes = [word.text for choice in choices if str(choice.element) == reference for word in choice.values]
        return Finding(
            kind=Kind.NO_GUIDE,
            rule=Kind.NO_GUIDE.value,
            layer="guide",
            segment=reference[:-2],
            element=reference,
            position=position,
            line=transaction.lines()[(position or 1) - 1],
            value=value or None,
            found=f"It is {quoted(value) if value else 'missing'}, so no guide of {self.name} can be chosen.",
            expected=f"Send {listing(sorted(codes, key=lambda code: (len(code), code)))}."
            if codes
            else "Name the guide.",
            _excerpt=Excerpt(tuple(segments[position - 1]), transaction.delimiters.element) if position else None,
        )


def _chosen_by(listings: list[Listing]) -> tuple[str, dict[str | None, str]] | None:
    """The one element that chooses among these guides, and the guide for each of its values."""
    if len(listings) == 1 and not listings[0].chosen_when:
        return "", {"": listings[0].id}
    choices = [(item.id, item.chosen_when) for item in reversed(listings) if item.chosen_when]
    if len(references := {str(choice.element) for _, choice in choices}) != 1:
        return None
    return references.pop(), {value.text: guide_id for guide_id, choice in choices for value in choice.values}


def context_keys(chooser: Chooser) -> dict[str, ContextKey]:
    return {name: key for validator in chooser.candidates() for name, key in validator.guide.context_keys.items()}


def checked_context(context: Context, chooser: Chooser) -> dict[str, str | bool]:
    if not isinstance(context, Mapping):
        raise GrayboxError(f"The context must be a mapping of keys to values, not {type(context).__name__}.")
    keys = context_keys(chooser)
    checked: dict[str, str | bool] = {}
    for name, given in context.items():
        if name not in keys:
            known = f"Its keys are {listing(keys, 'and')}." if keys else "It takes no context."
            raise GrayboxError(f"{chooser.name} has no context key {quoted(str(name))}. {known}")
        key, text = keys[name], str(given).strip().lower()
        if key.yes_or_no and text in _YES_OR_NO:
            checked[name] = _YES_OR_NO[text]
        elif isinstance(given, str) and text in key.values:
            checked[name] = text
        else:
            raise GrayboxError(f"{quoted(str(given))} is not a value of {name}. Choose {listing(key.choices)}.")
    return checked


def _relatives(validator: Validator, guides: GuideLookup | None) -> list[Validator]:
    guide = validator.guide
    others = [item.id for item in guides.listings() if guide.market and item.market == guide.market] if guides else []
    return [validator, *(guides.validator(other) for other in others if guides and other != guide.id)]
