"""Find a segment, element, code, reject code or rule in a guide, for the catalogue's search."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from graybox.model import Guide, Scope
from graybox_guides.documents.anchors import anchor
from graybox_guides.documents.appendices import REJECT_CODES, reject_codes
from graybox_guides.documents.view import View

_WORD = re.compile(r"[^\W_]+")


class Entry(NamedTuple):
    """Something that a guide prints. `where` names what holds it, and `anchor` is its place on the guide's page.

    Its `names` are matched whole, and the words of its `text` by their beginnings.
    """

    kind: str
    name: str
    title: str
    where: str
    anchor: str
    names: frozenset[str]
    text: str


def search(guide: Guide, query: str) -> list[Entry]:
    """If the query is something's name, only those so named. Otherwise, all that have each of its words."""
    if not (words := _words(query)):
        return []
    entries, whole = _index(guide), " ".join(words)
    named = [entry for entry in entries if whole in entry.names]
    return named or [entry for entry in entries if _has_all(entry, words)]


def _has_all(entry: Entry, words: list[str]) -> bool:
    """Some may say where it is, as in "REF*7G A76", but not all."""
    others = {word for word in words if word not in entry.names and f" {word}" not in entry.text}
    return others < set(words) and others <= set(_words(entry.where))


@lru_cache(maxsize=128)
def _index(guide: Guide) -> list[Entry]:
    entries = [_entry("Guide", guide.id, guide.title, "", "", [guide.standard.id], guide.id)]
    for code in reject_codes(View(guide)):
        entries.append(_entry("Reject code", code.value, code.title, "", REJECT_CODES))
    return entries + [entry for scope in Scope.of(guide).places() for entry in _entries(scope, guide)]


def _entries(scope: Scope, guide: Guide) -> Iterator[Entry]:
    node, element, place = scope.node, scope.element, anchor(scope.place)
    where = f"{element.reference} of {node.label}" if element else node.label
    if element:
        yield _entry("Element", element.reference, element.title, node.label, place)
        lists = dict.fromkeys(guide.code_lists[name] for rule in scope.rules for name in rule.lists_used)
        for code in (code for codes in (element.codes, *lists) for code in codes.entries):
            name = f"{code.values[0].text} to {code.last.text}" if code.last else ", ".join(code.expanded())
            yield _entry("Code", name, code.title or "", where, place, code.expanded())
    elif node.id:
        loop = scope.parent.node.label
        names = filter(None, (node.id, node.qualifier))
        yield _entry("Segment", node.label, node.title, loop and f"the {loop} loop", place, names)
    for rule in scope.rules:
        if rule.statement.id:
            yield _entry("Rule", rule.id, "", where, anchor(scope.place, rule.id))


def _entry(
    kind: str, name: str, title: str, where: str, place: str, other_names: Iterable[str] = (), more_text: str = ""
) -> Entry:
    names = frozenset(" ".join(_words(each)) for each in (name, *other_names))
    return Entry(kind, name, title, where, place, names, " ".join(["", *_words(f"{title} {more_text}")]))


def _words(text: str) -> list[str]:
    """So REF*12, REF~12 and "ref 12" are alike."""
    return _WORD.findall(text.casefold())
