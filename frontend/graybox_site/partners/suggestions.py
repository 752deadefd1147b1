"""Which guides fit some X12. To bound the work, each guide judges only the beginning of one transaction."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from graybox import Finding, GrayboxError
from graybox.catalog import OneGuide
from graybox.language import listing
from graybox.validation import Validation
from graybox.x12 import Transaction, first_value, read
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_guides.documents.verdicts import Verdict
from graybox_site.partners.choices import Choices
from graybox_site.partners.frames import address

_MOST_EVENTS = 1000
_MOST_CHARACTERS = 5000
_MOST_GUIDES = 5


class Fit(NamedTuple):
    """`verdict` is None if only the beginning of the transaction was judged."""

    version: Version
    url: str
    inspector: str
    verdict: Verdict | None
    errors: int
    is_chosen: bool
    """The transaction has the value that the guide's `chosen when` line names."""
    warnings: int


def suggest(text: str, versions: Iterable[Version], choices: Choices) -> dict[str, list[Fit]]:
    """By transaction set: the guides that its first transaction fits, best first.

    Raises GrayboxError if there is no transaction, or none of a set that any guide covers.
    """
    firsts = _first_of_each_set(text)
    fits: dict[str, list[Fit]] = {}
    for version in versions:
        if transaction := firsts.get(compiled(version).listing.standard.id):
            fits.setdefault(transaction.set_id, []).append(_fit(transaction, version, choices))
    if not fits:
        sets = listing((f'"{set_id[:10]}"' for set_id in islice(firsts, 5)), "or")
        raise GrayboxError(f"No guide here covers transaction set {sets}.")
    return {set_id: _closest(each) for set_id, each in fits.items()}


def _first_of_each_set(text: str) -> dict[str, Transaction]:
    events = list(islice(read(text, {}), _MOST_EVENTS))
    if firsts := {event.set_id: event for event in reversed(events) if isinstance(event, Transaction)}:
        return firsts
    faults = (event.message for event in events if isinstance(event, Finding) and event.severity == "error")
    raise GrayboxError(next(faults, "There is no transaction here. Paste one from its ST to its SE."))


def _fit(transaction: Transaction, version: Version, choices: Choices) -> Fit:
    text, choices = compiled(version), choices.known_to(version)
    if is_cut := len(transaction.text) > _MOST_CHARACTERS:
        transaction = replace(transaction, text=transaction.text[:_MOST_CHARACTERS], is_cut=True)
    result = Validation(OneGuide(text.validator), dict(choices.context)).judge(transaction)
    errors = sum(finding.severity == "error" for finding in result.findings)
    when = text.listing.chosen_when
    is_chosen = when and first_value(transaction.segments(), str(when.element))[1] in (v.text for v in when.values)
    verdict = None if is_cut else Verdict.of(result.valid, [result], text.guide)
    url, inspector = choices.added_to(address("guide", version)), address("inspector", version)
    return Fit(version, url, inspector, verdict, errors, bool(is_chosen), len(result.findings) - errors)


def _closest(fits: list[Fit]) -> list[Fit]:
    """A slip or two may put the right guide second, but not far behind."""
    ranked = sorted(fits, key=lambda fit: (fit.errors, not fit.is_chosen, fit.warnings))
    return [fit for fit in ranked[:_MOST_GUIDES] if fit.errors <= 2 * ranked[0].errors + 2]
