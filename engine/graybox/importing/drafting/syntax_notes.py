"""Give each syntax note in X12's notation: "If either N103 or N104 is present, then the other is required" is P0304."""

import re

from graybox.importing.gray_boxes.sentences import LONGEST_STOCK_SENTENCE, tidy

_CODE = re.compile(r"[PRCLE](?:[0-9]{2}){2,}+\b")
_KINDS = (
    ("P", re.compile(r"if either .* then the others? (?:is|are) required", re.IGNORECASE)),
    ("L", re.compile(r"if .* then at least one of .* required", re.IGNORECASE)),
    ("C", re.compile(r"if .* is present,? then .* required", re.IGNORECASE)),
    ("R", re.compile(r"at least one of .* required", re.IGNORECASE)),
    ("E", re.compile(r"only one of .* (?:present|used)", re.IGNORECASE)),
)


def read_syntax_notes(text: str, segment_id: str) -> list[tuple[str, str]]:
    """Each as its owner and its code. The owner is the segment, or a composite such as C040. Empty if it is unclear."""
    text = tidy(text)
    reference = re.compile(rf"\b({re.escape(segment_id)}|C[0-9]{{3}})([0-9]{{2}})\b")
    if code := _CODE.match(text):
        named = reference.search(text)
        return [(named[1] if named else segment_id, code[0])]
    notes = []
    for sentence in filter(None, re.split(r"\. ?", text)):
        kind = next((kind for kind, form in _KINDS if form.search(sentence[:LONGEST_STOCK_SENTENCE])), None)
        named_all = reference.findall(sentence)
        if not kind or len(named_all) < 2 or len({owner for owner, _ in named_all}) > 1:
            return []
        notes.append((named_all[0][0], kind + "".join(position for _, position in named_all)))
    return notes


def positions_in(code: str) -> list[int]:
    return [int(code[at : at + 2]) for at in range(1, len(code), 2)]


def shut_out(code: str, listed: set[int]) -> int | None:
    """The position of an element that the note demands although the page does not list it, so nothing could meet it."""
    first, *others = positions = positions_in(code)
    unlisted = [position for position in positions if position not in listed]
    is_impossible = {
        "P": 0 < len(unlisted) < len(positions),
        "R": unlisted == positions,
        "C": first in listed and bool(unlisted),
        "L": unlisted == others,
    }.get(code[0])
    return unlisted[0] if is_impossible else None
