"""The verdict on pasted X12, as the inspector and Try it give it. What went unchecked is never plainly "Valid"."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.template.defaultfilters import pluralize

from graybox import TransactionResult
from graybox.language import listing
from graybox.model import ContextKey, Guide
from graybox_guides.documents.needs import need_for
from graybox_guides.documents.view import capital

_MOST_NEEDS = 3


class Question(NamedTuple):
    """A context key that was not chosen. `field` is its name in a form, and `answers` are values with their titles."""

    field: str
    title: str
    answers: list[tuple[str, str]]


@dataclass(frozen=True)
class Verdict:
    """`unchecked` has the ids of the rules, by what they need."""

    guide: Guide
    valid: bool
    unchecked: dict[str, list[str]]

    @classmethod
    def of(cls, valid: bool, results: Iterable[TransactionResult], guide: Guide) -> "Verdict":
        unchecked: dict[str, list[str]] = {}
        for entry in dict.fromkeys(entry for result in results for entry in result.unchecked):
            unchecked.setdefault(entry.needs, []).append(entry.rule)
        # First what the reader can supply on the spot.
        order = sorted(unchecked, key=lambda needs: (not needs.startswith("context:"), needs != "request"))
        return cls(guide, valid, {needs: unchecked[needs] for needs in order})

    @property
    def label(self) -> str:
        return "Invalid" if not self.valid else "Partly checked" if self.unchecked else "Valid"

    @property
    def tone(self) -> str:
        return "error" if not self.valid else "warning" if self.unchecked else "success"

    @property
    def unchecked_count(self) -> int:
        return len({rule for rules in self.unchecked.values() for rule in rules})

    @property
    def caveat(self) -> str:
        """A sentence, or empty if every rule was checked."""
        if not (count := self.unchecked_count):
            return ""
        needs = [what for what, _ in self.rules_by_need]
        if len(needs) > _MOST_NEEDS + 1:
            needs[_MOST_NEEDS:] = [f"{len(needs) - _MOST_NEEDS} other things"]
        they_need = pluralize(count, "it needs,they need")
        return f"{count:,} rule{pluralize(count)} went unchecked: {they_need} {listing(needs, 'and')}."

    @property
    def rules_by_need(self) -> list[tuple[str, list[str]]]:
        return [(self._in_words(needs), rules) for needs, rules in self.unchecked.items()]

    @property
    def questions(self) -> list[Question]:
        return [
            Question(f"context.{key.name}", capital(key.title), [(v, key.titles.get(v) or v) for v in key.choices])
            for key in filter(None, map(self._key, self.unchecked))
        ]

    @property
    def needs_request(self) -> bool:
        return "request" in self.unchecked

    def _in_words(self, needs: str) -> str:
        key = self._key(needs)
        return key.title if key and not key.yes_or_no else need_for(needs).what

    def _key(self, needs: str) -> ContextKey | None:
        kind, _, name = needs.partition(":")
        return self.guide.context_keys.get(name) if kind == "context" else None
