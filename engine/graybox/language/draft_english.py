"""A reject draft, as the sentences that a guide prints."""

from collections.abc import Iterator
from typing import NamedTuple

from graybox.errors import listing
from graybox.language import statements as s
from graybox.language.templates import OWN_BLANKS, REASON_BLANKS, Blank, parts_of


class DraftSentence(NamedTuple):
    depth: int
    text: str


def draft_sentences(statement: s.Statement, depth: int = 0) -> Iterator[DraftSentence]:
    yield DraftSentence(depth, _sentence(statement))
    for child in statement.children:
        yield from draft_sentences(child, depth + 1)


def _sentence(statement: s.Statement) -> str:
    match statement:
        case s.RejectDraft(guide, proviso):
            follows = f" that follows the guide {guide.text}" if guide else ""
            return f"An invalid request is answered with a reject{follows}{_proviso(proviso)}. It is built so:"
        case s.ForEach(label, is_rejected):
            return f"For each {label.text}{' loop' * (not statement.is_reasons)}{' that is rejected' * is_rejected}:"
        case s.Send(template, proviso):
            blanks = [_blank(part) for part in parts_of(template) if isinstance(part, Blank)]
            return f"Send {template}{_proviso(proviso)}.{f' Fill in {_and(blanks)}.' * bool(blanks)}"
        case s.Copy(labels, element, values, proviso):
            change = ""
            if element:
                texts = [value.text for value in values]
                change = f", swapping {_and(texts)} in {element}" if texts[1:] else f", with {element} as {texts[0]}"
            return f"Copy {_and([label.text for label in labels])} from the request{change}{_proviso(proviso)}."
        case s.RejectOthers(code, text, proviso):
            return f"Reject the others too, with {code.text} ({text}){_proviso(proviso)}."
        case s.Note(text):
            return text
    raise TypeError(f"{type(statement).__name__} is no part of a reject draft")


def _blank(blank: Blank) -> str:
    default = f" ({blank.default} if it is missing or malformed)" if blank.default else ""
    return (OWN_BLANKS | REASON_BLANKS).get(blank.name, f"the request's {blank.name}") + default


def _proviso(proviso: s.Proviso | None) -> str:
    if proviso is None:
        return ""
    return f", {proviso.word} {proviso.element} is {listing(value.text for value in proviso.values)}"


def _and(words: list[str]) -> str:
    return listing(words, "and")
