"""Write the loops and segments of a draft, with their X12 tables. Their gray boxes are read later."""

import re
from collections import Counter
from dataclasses import replace

from graybox.importing.drafting.elements import code_lines, element_lines, usage_word
from graybox.importing.drafting.examples import add_segment_examples
from graybox.importing.drafting.syntax_notes import positions_in, read_syntax_notes, shut_out
from graybox.importing.drafting.tree import LONGEST_TEXT, DraftTree, Line, Remark, title
from graybox.importing.drafting.variants import ENDS, Place, Variant, places
from graybox.importing.gray_boxes.sentences import tidy
from graybox.importing.printed import Element, Repeat, Segment, Usage
from graybox.language import Word
from graybox.language import statements as s

_OWN_LABEL = re.compile(r" ?\([A-Z0-9]{2,3} ?[*~] ?\w{1,3}\)")
_LONGEST_NAME = 60
_RUN_ON = re.compile(r"\.(?: |$)| \u2013 | Used ")
_SUBTITLE = re.compile(r"[^(:]*?(?: \((?:\w{1,3} ?= ?)?(.+)\)|(?::| [-\u2013]) (.+))")


def add_segments(tree: DraftTree, parent: Line, siblings: list[Variant]) -> None:
    found = places(siblings, tree.contradictions)
    labels = Counter(label for place in found for variant in place.variants for label in _labels(variant))
    for place in found:
        first = place.pages[0]
        is_alone_in_area = (
            sum((other.pages[0].id, other.pages[0].area) == (first.id, first.area) for other in found) == 1
        )
        tag = first.area if first.area and is_alone_in_area else _position(first) or str(len(parent.children))
        for variant in place.variants:
            own = [label + f"@{tag}" * (labels[label] > 1) for label in _labels(variant)]
            _add_variant(tree, parent, place, variant, own)


def _labels(variant: Variant) -> list[str]:
    return [f"{variant.page.id}*{code.value}" for code in variant.qualifiers] or [variant.page.id]


def _add_variant(tree: DraftTree, parent: Line, place: Place, variant: Variant, labels: list[str]) -> None:
    """A page for several qualifiers becomes a part, which a segment for each of them includes."""
    page, pages = variant.page, variant.pages
    name, syntax = _title(tree, place, variant), _syntax(tree, variant)
    usage = usage_word([_usage(each, is_alone=len(place.pages) == 1) for each in pages])
    limit = _total([_repeat(each) for each in pages])
    repeats = None if limit == 1 else s.Repeats(None if limit == ">1" else int(limit))
    attributes = _attributes(place, tuple(syntax.get(page.id, ())))
    statement = s.Segment(Word(labels[0]), name, usage, repeats, page.opens_loop, x12=attributes)
    tables = [_without_false_mandatory(tree, each, syntax.get(page.id, [])) for each in pages]
    elements = element_lines(tree, page.id, tables, syntax, labels[0].partition("@")[0])
    if len(labels) == 1:
        body = parent.add(statement, page.at)
    else:
        part = s.Part(tree.new_name("part", " ".join([page.id, *(code.value for code in variant.qualifiers[:3])])))
        body, reference = tree.add(part, page.at), Word(f"{page.id}{place.qualifier:02}")
        qualifier = next(line for line in elements if getattr(line.statement, "reference", None) == reference)
        elements.remove(qualifier)
        body.box += qualifier.box
        if usage == "required":
            body.add_note(f"One of {', '.join(labels)} is required.", page.at, is_open=True)
        for label, code in zip(labels, variant.qualifiers, strict=True):
            usage = None if usage == "required" else usage
            line = parent.add(replace(statement, label=Word(label), title=title(code.name), usage=usage), page.at)
            line.add(s.Include(part.name))
            line.add(qualifier.statement, qualifier.at).children = code_lines([code])
    if usage is None and _may_be_required_only_within(page) and not page.notes:
        body.add_note("Must Use", page.at, is_open=True)
    body.children += elements
    body.is_shared = len(labels) > 1 or len(pages) > 1
    body.is_partial = any(each.partial_elements for each in pages)
    _add_prose(body, pages)
    add_segment_examples(body, pages)
    add_segments(tree, body, variant.members)


def _add_prose(line: Line, pages: list[Segment]) -> None:
    if purpose := tidy(pages[0].purpose)[:LONGEST_TEXT]:
        line.add(s.Purpose(purpose))
    for page in pages:
        for note in (*page.semantic_notes, *page.comments):
            line.add_note(note.text, note.at, is_semantic=True)
        for note in (note for note in page.syntax_notes if not read_syntax_notes(note.text, page.id)):
            line.add_note(note.text, note.at, is_open=True)
        headings = {element.heading for element in page.elements}
        notes = (*(page.loops[-1].notes if page.opens_loop and page.loops else ()), *page.notes)
        line.box += [note for note in notes if note.text not in headings]


def _title(tree: DraftTree, place: Place, variant: Variant) -> str | None:
    """The publisher's name for the variant, as in "Name (Customer)", or else the name of its qualifier."""
    name = _OWN_LABEL.sub("", title(variant.page.name) or "")
    # Some of X12's own names have brackets too, as "Baseline Item Data (Invoice)" does.
    known = tree.known.get(variant.page.id)
    is_added = len(place.pages) > 1 or variant.qualifiers or (known and known.name and "(" not in known.name)
    if is_added and (subtitle := _SUBTITLE.fullmatch(name)):
        return title(subtitle[1] or subtitle[2])
    is_general = sum(tidy(page.name) == tidy(variant.page.name) for page in place.pages) > 1 or not name
    # In a converted text, a code's name may run on into its gray box.
    own = _RUN_ON.split(tidy(variant.qualifiers[0].name))[0] if is_general and len(variant.qualifiers) == 1 else ""
    return title(own if 0 < len(own) <= _LONGEST_NAME else name)


def _usage(page: Segment, *, is_alone: bool) -> tuple[Usage | None, str | None]:
    """The loop, or else a row of the structure table, speaks for a page only if it has no other page."""
    loop = page.loops[-1] if page.opens_loop and page.loops else None
    if loop and is_alone and page.usage != "not used" and (loop.requirement == "M" or loop.usage == "must use"):
        return "must use", loop.requirement
    if _may_be_required_only_within(page):
        return None, None
    row = page.row if is_alone and not (page.usage or page.requirement) else None
    return (row.usage, row.requirement) if row else (page.usage, page.requirement)


def _may_be_required_only_within(page: Segment) -> bool:
    """ "Must Use" on the first segment of an inner loop often means just that the loop cannot be sent without it."""
    if not page.opens_loop or len(page.loops) < 2 or page.loops[-1].requirement == "M":
        return False
    if page.requirement == "M":
        return page.loops[-1].requirement == "O"
    return page.loops[-1].usage != "must use" and (page.usage or (page.row and page.row.usage)) == "must use"


def _repeat(page: Segment) -> Repeat:
    """What the document does not limit may repeat."""
    if page.opens_loop and page.loops:
        return page.loops[-1].repeat or ">1"
    return page.max_use or (page.row.max_use if page.row else None) or (1 if page.id in ENDS else ">1")


def _total(limits: list[Repeat]) -> Repeat:
    return ">1" if ">1" in limits else sum(map(int, limits))


def _position(page: Segment) -> str | None:
    return page.position if re.fullmatch("[0-9]{1,6}", page.position) else None


def _attributes(place: Place, syntax: tuple[str, ...]) -> s.SegmentAttributes:
    """Variants share X12's maximum use. Pages that each have a row of their own, or allow just one, add theirs up."""
    pages, first = place.pages, place.pages[0]
    limits = [_repeat(page) for page in pages]
    is_shared = len(set(limits)) == 1 and len({page.row for page in pages}) == 1 and limits[0] != 1
    is_mandatory = all(
        page.requirement == "M" and page.usage != "not used" and not _may_be_required_only_within(page)
        for page in pages
    )
    return s.SegmentAttributes(
        area=next((page.area for page in pages if page.area), None),
        position=next(filter(None, map(_position, pages)), None),
        requirement="M" if is_mandatory else "O",
        max_use=limits[0] if is_shared else _total(limits),
        qualifier=f"{first.id}{place.qualifier:02}" if place.qualifier not in (None, 1) else None,
        syntax=syntax,
    )


def _syntax(tree: DraftTree, variant: Variant) -> dict[str, list[str]]:
    """The syntax notes of the segment and of each composite, except those that nothing could meet."""
    page, found = variant.page, dict[str, list[str]]()
    listed = {each.position for one in variant.pages for each in one.elements if each.usage != "not used"}
    is_whole = bool(listed) and not any(each.partial_elements for each in variant.pages)
    for note in page.syntax_notes:
        for owner, code in read_syntax_notes(note.text, page.id):
            if owner != page.id or not (position := shut_out(code, listed)):
                found[owner] = list(dict.fromkeys([*found.get(owner, []), code]))
            elif is_whole:
                words = f"The syntax note {code} of {page.id} asks for {page.id}{position:02}, which is not listed."
                tree.contradictions.append(Remark(f"{words} The draft leaves the note out.", note.at))
    return found


def _without_false_mandatory(tree: DraftTree, page: Segment, syntax: list[str]) -> list[Element]:
    """Two elements that are sent "together or not at all" are not mandatory, unless the publisher says so again."""
    paired = {position for code in syntax if code[0] == "P" for position in positions_in(code)}
    if known := tree.known.get(page.id):
        paired |= {position for note in known.syntax_notes if note.relation == "P" for position in note.positions}
    has_usage_column = any(each.usage == "must use" for each in page.elements)
    elements = []
    for element in page.elements:
        if element.requirement == "M" and element.position in paired and has_usage_column and not element.usage:
            words = f"{page.id}{element.position:02} is printed as mandatory, but a syntax note lets it be left out."
            tree.contradictions.append(Remark(f"{words} The draft follows the note.", element.at))
            element = replace(element, requirement="X")
        elements.append(element)
    return elements
