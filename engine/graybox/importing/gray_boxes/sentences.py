"""Split a gray box's paragraphs into usage rows and sentences, and tell a description from a demand."""

import re
import unicodedata
from typing import NamedTuple

from graybox.language import RESERVED

A_CASE_WHERE = "a case where "
"""Makes a clause into the title of a situation."""

LONGEST_STOCK_SENTENCE = 400
"""No longer one is matched against patterns, which bounds their work."""

_LONGEST_LABEL = 10
_SENTENCE_BREAK = re.compile(r"(?:(?<=[.!?])|(?<=[.!?][\"”)])) (?=[A-Z“\"(])|\t| (?=(?:Condition|Note|NOTE):)")
_ABBREVIATION = re.compile(
    r"(?:\b(?:e\.g|i\.e|vs|No|Nos|Inc|Co|Corp|Ref|Sec|Subst|St|Mr|Mrs|approx)|\b[A-Z]|^[0-9]{1,2})\.$"
)
_CONTINUES = re.compile(r"otherwise\b", re.IGNORECASE)
_DEMAND = re.compile(
    r"\b(?:must|shall|should|will|may|can|cannot|requires?|required|mandatory|optional|conditional|recommended|only"
    r"|not|no|never|always|if|when|unless|except|valid|invalid|allowed|format|formatted|length|digits?|characters?"
    r"|unique|match|matches|same|equals?|maximum|minimum|send|sent|use|populate)\b|[=<>]",
    re.IGNORECASE,
)
_KINDS = r"(?i:(?:(?:accept|reject)(?:/| or | and )?){0,2} ?(?:requests?|responses?))"
# Tables lose their rules on the way to text, so one paragraph may hold several rows.
_ROW_START = re.compile(
    rf"(?:(?<=\s)|^)(?:(?i:all (?:other )?|other ))?"
    rf"(?:[A-Z]{{2,3}}(?:(?:/| or | & |, )[A-Z]{{2,3}}){{0,6}} )?{_KINDS} ?:"
)
_ANY_ROW = re.compile(r"([^:.;\t]{2,70}?) ?:\s?")
_STARTS_WITH_USAGE = re.compile(
    r"(?:required|mandatory|optional|conditional|recommended|not (?:used|applicable|required)|used|must|n/a)\b",
    re.IGNORECASE,
)
_BOX_LABEL = re.compile(r"(?:(?:\S+ ){0,2}(?:use|usage|implementation)|(?:user )?notes?(?: [0-9]+)?|conditions?)", re.I)
_JOINING_WORD = re.compile(r"(?:/|\b(?:and|or|&)) ?$")


class Row(NamedTuple):
    """The label is empty for words that stand in no usage row."""

    label: str
    text: str

    def __str__(self) -> str:
        return f"{self.label}: {self.text}".strip() if self.label else self.text


def tidy(text: str) -> str:
    """On one line, with single spaces, and without characters that do not print."""
    if not text.isprintable():
        text = "".join(" " if unicodedata.category(each) in ("Cc", "Cs") else each for each in text)
    return " ".join(text.replace("\xad", "").replace("\u200b", "").replace("\ufeff", "").split())


def slug(text: str, most_words: int = 8) -> str:
    """As a name in a guide, or empty if the text has no letter or digit."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower().replace("'", "")
    name = "-".join(re.findall("[a-z0-9]+", plain)[:most_words])[:60].strip("-")
    return f"x-{name}" if name[:1].isdigit() or name in RESERVED else name


def split_sentences(text: str) -> list[str]:
    """Each cell of a table's row is one too. "Otherwise not used." stays with the sentence that it completes."""
    sentences: list[str] = []
    for piece in filter(None, map(str.strip, _SENTENCE_BREAK.split(text))):
        is_short = sentences and len(sentences[-1]) < LONGEST_STOCK_SENTENCE
        if is_short and (_CONTINUES.match(piece) or _ABBREVIATION.search(sentences[-1][-12:])):
            sentences[-1] += f" {piece}"
        else:
            sentences.append(piece)
    return sentences


def split_rows(text: str) -> list[Row]:
    """As in "Request: Not Used Accept Response: Required"."""
    starts = [
        found.start() + found[0][0].isspace()
        for found in _ROW_START.finditer(text)
        if not _JOINING_WORD.search(text[max(found.start() - 5, 0) : found.start()])
    ]
    if (first := _ANY_ROW.match(text)) and not _STARTS_WITH_USAGE.match(text) and not _BOX_LABEL.fullmatch(first[1]):
        is_in_label = [start for start in starts if start < first.end()]
        if is_in_label or _STARTS_WITH_USAGE.match(text, first.end()):
            starts = [0, *starts[len(is_in_label) :]]
    rows = [Row("", text[: starts[0]].strip() if starts else text)]
    for start, end in zip(starts, [*starts[1:], len(text)], strict=False):
        label, _, words = text[start:end].partition(":")
        rows.append(Row(label.strip(), words.strip()))
    return [row for row in rows if row.label or row.text]


def starts_with_usage(text: str) -> bool:
    return bool(_STARTS_WITH_USAGE.match(text))


def without_box_label(sentence: str) -> str:
    """Without an opening such as "Condition:" or "Note:"."""
    label, colon, rest = sentence.partition(":")
    return rest.strip() if colon and _BOX_LABEL.fullmatch(label.strip()) else sentence


def is_description(text: str) -> bool:
    """Whether it has none of the words with which a guide asks for something."""
    return not _DEMAND.search(text)


def is_caption(text: str) -> bool:
    """A few words that name a thing, such as "Billing Address", and are no sentence."""
    return len(text.split()) <= _LONGEST_LABEL and not text.endswith((".", ":")) and is_description(text)
