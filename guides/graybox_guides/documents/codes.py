"""Codes and their meanings, under an element or as a list of their own."""

from collections.abc import Iterator, Sequence

from graybox.language import statements as s
from graybox.model import Scope, only
from graybox_guides.documents.anchors import anchor
from graybox_guides.documents.blocks import Block, Blocks, Group, Paragraph, Part, Style, paragraph, text
from graybox_guides.documents.gray_box import rule_sentence
from graybox_guides.documents.view import View, capital

MOST_CODES_IN_PLACE = 40
"""A longer named list is printed once, after the segments."""

_LONGEST_SHORT_CODE = 6


def element_codes(scope: Scope, view: View) -> Iterator[Block]:
    """Its own, and those of each list that its rules name."""
    assert scope.element is not None
    yield from code_lines(scope.element.codes.entries, view, scope)
    for name in _lists_used(scope, view):
        codes = view.guide.code_lists[name]
        title = text(capital(codes.title))
        if len(codes.entries) > MOST_CODES_IN_PLACE:
            yield Paragraph((*title, *text(": "), *text("see the code lists", link=f"#{_anchor(name)}")), "title")
        else:
            yield Paragraph((*title, *text("" if codes.entries else ": none are listed, so any value passes")), "title")
            yield from code_list(name, view).blocks


def code_lists(view: View) -> Iterator[Part]:
    """Those that are in use, and are printed under no element. A guide inherits all its base's, and may use few."""
    places = [place for place in view.root.places() if not view.is_ruled_out(place)]
    used = {name for place in places for name in _lists_used(place, view)}
    under_elements = {name for place in places if place.element for name in _lists_used(place, view)}
    for name, codes in view.guide.code_lists.items():
        is_in_place = name in under_elements and len(codes.entries) <= MOST_CODES_IN_PLACE
        if name in used and codes.entries and not is_in_place:
            yield code_list(name, view)


def code_list(name: str, view: View, most: int | None = None) -> Part:
    codes = view.guide.code_lists[name]
    statement = next(each for each in only(s.CodeList, view.guide.root.statement.children) if each.name.text == name)
    blocks = (*view.notes(statement.children), *code_lines(codes.entries[:most], view))
    return Part(text(capital(codes.title)), _anchor(name), blocks)


def code_lines(codes: Sequence[s.Code], view: View, element: Scope | None = None) -> Blocks:
    """`element` is the one whose own codes these are."""
    values = [", ".join(word.text for word in code.values) + _range_end(code) for code in codes]
    if not any(code.title or code.children or code.requires or code.only for code in codes):
        # Bare values, such as units, read better as a line than as a column.
        return (Paragraph(text(", ".join(values), "code", is_bold=True)),) * bool(codes)
    style = hanging_style(values)
    conditions = _conditions(element, view) if element else {}
    blocks: list[Block] = []
    for code, value in zip(codes, values, strict=True):
        blocks.append(Paragraph(text(code.title or ""), style, text(value, "code", is_bold=True)))
        remarks = (*conditions.get(code, ()), *view.notes(code.children, "small"), *_requirements(code))
        blocks += [Group("inset", remarks)] * bool(remarks)
    return tuple(blocks)


def hanging_style(values: Sequence[str]) -> Style:
    """With a margin that is wide enough for all but the odd long value."""
    lengths = sorted(map(len, values))
    return "code" if lengths[len(lengths) * 9 // 10] <= _LONGEST_SHORT_CODE else "long-code"


def _conditions(element: Scope, view: View) -> dict[s.Code, Blocks]:
    """For each code that may be sent only sometimes, the rule that says when."""
    return {
        rule.code: (rule_sentence(rule, element.code_sentence(rule.code) or "", element),)
        for rule in view.assumed.rules(element)
        if rule.code
    }


def _requirements(code: s.Code) -> Iterator[Paragraph]:
    if code.requires:
        yield paragraph(f"Requires {code.requires}.", "small")


def _range_end(code: s.Code) -> str:
    return f" to {code.last.text}" if code.last else ""


def _lists_used(scope: Scope, view: View) -> dict[str, None]:
    return dict.fromkeys(name for rule in view.assumed.rules(scope) for name in rule.lists_used)


def _anchor(name: str) -> str:
    return anchor(f"codes/{name}")
