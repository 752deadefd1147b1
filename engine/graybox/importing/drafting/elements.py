"""Write a segment's elements, with their X12 attributes and their codes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from graybox.importing.drafting.tree import DraftTree, Line, Remark, title
from graybox.importing.gray_boxes.sentences import tidy
from graybox.importing.gray_boxes.value_lists import allows_other_codes, builds_values, code_range
from graybox.importing.printed import Code, Element, Paragraph, Usage
from graybox.language import Word
from graybox.language import statements as s

_USAGES: dict[Usage | None, s.UsageWord] = {
    "must use": "required",
    "recommended": "recommended",
    "not used": "not used",
}
_TYPE = re.compile(r"AN|ID|DT|TM|R|N[0-9]?|B")
_NUMBER = re.compile(r"[A-Z]?[0-9]{1,4}")
_LONGEST_CODE = 80
_FEWEST_CODES = 3
_LAST_POSITION = 99


def usage_word(usages: list[tuple[Usage | None, str | None]]) -> s.UsageWord | None:
    """From each printing's usage and X12 requirement. Where they differ, nothing is asked."""
    words = {
        "required" if requirement == "M" and usage != "not used" else _USAGES.get(usage)
        for usage, requirement in usages
    }
    return words.pop() if len(words) == 1 else None


def element_lines(
    tree: DraftTree, prefix: str, tables: list[list[Element]], syntax: dict[str, list[str]], owner: str
) -> list[Line]:
    """`tables` has the elements of each page, `prefix` starts their references, and `owner` names their code lists."""
    lines: list[Line] = []
    elements = sorted((each for table in tables for each in _with_headings(table)), key=lambda each: each.position)
    for position, group in groupby(elements, lambda each: each.position):
        if not 0 < position <= _LAST_POSITION:
            continue
        printings, reference = list(group), f"{prefix}{position:02}"
        is_everywhere = all(any(each.position == position for each in table) for table in tables)
        lines.append(line := _element(tree, reference, printings, syntax, is_everywhere=is_everywhere))
        line.is_shared = len(tables) > 1
        if (components := [each.components for each in printings if each.components]) and "-" not in prefix:
            lines += element_lines(tree, f"{reference}-", components, {}, owner)
        else:
            _add_codes(tree, line, printings, f"{owner} {reference}")
    return lines


def code_lines(codes: list[Code]) -> list[Line]:
    lines: dict[str, Line] = {}
    for code in codes:
        if code.usage == "not used" or not (value := tidy(code.value)[:_LONGEST_CODE]):
            continue
        line = lines.setdefault(value, Line(s.Code((Word(value),), title(code.name)), code.at))
        line.add_note(code.definition, code.at)
        line.box += [note for note in code.notes if all(note.text != other.text for other in line.box)]
    return list(lines.values())


def add_code_list(tree: DraftTree, name: str, words: str, codes: list[Line]) -> Line:
    """A named list, at the left margin."""
    line = tree.add(s.CodeList(tree.new_name("codes", name), title(words)), codes[0].at)
    line.children = codes
    return line


def _with_headings(table: list[Element]) -> Iterator[Element]:
    """A heading holds for the rows that follow it."""
    heading = ""
    for element in table:
        heading = element.heading or heading
        yield replace(element, heading=heading)


def _element(
    tree: DraftTree, reference: str, printings: list[Element], syntax: dict[str, list[str]], *, is_everywhere: bool
) -> Line:
    first = printings[0]
    usage = usage_word([(each.usage, each.requirement) for each in printings]) if is_everywhere else None
    is_mandatory = usage == "required" and all(each.requirement == "M" for each in printings)
    is_lifted = (first.requirement == "M" and not is_mandatory) or (usage == "not used" and not first.requirement)
    requirement = "O" if is_lifted else first.requirement
    kind, shortest, longest = _form(tree, reference, printings)
    if not (kind and shortest):  # the language takes them together or not at all
        kind = shortest = longest = None
    attributes = s.ElementAttributes(
        number=first.number if _NUMBER.fullmatch(first.number) else None,
        requirement=requirement,
        type=kind,
        min_length=shortest,
        max_length=longest,
        max_use=first.repeat if first.repeat not in (0, 1) else None,
        syntax=tuple(syntax.get(first.number, ())) if first.components else (),
    )
    x12 = attributes if attributes != s.ElementAttributes() else None
    line = Line(s.Element(Word(reference), title(first.name), usage, x12=x12), first.at)
    line.box, line.headings = _notes(printings), list(dict.fromkeys(each.heading for each in printings if each.heading))
    return line


def _form(tree: DraftTree, reference: str, printings: list[Element]) -> tuple[str | None, int | None, int | None]:
    """The type and the lengths, as wide as any printing has them."""
    first = printings[0]
    if first.components:
        return None, None, None
    kind = first.type and re.sub(r"^R[0-9]$", "R", first.type)
    if kind and not _TYPE.fullmatch(kind):
        tree.contradictions.append(Remark(f'{reference} has the type "{tidy(kind)}", which X12 has not.', first.at))
        kind = None
    lengths = [(each.min, each.max) for each in printings if each.min is not None and each.max is not None]
    for shortest, longest in lengths:
        if not 0 < shortest <= longest:
            words = f"{reference} is printed with the lengths {shortest}/{longest}, which no value can have."
            tree.contradictions.append(Remark(f"{words} The draft leaves them out.", first.at))
            return kind, None, None
    return kind, min((pair[0] for pair in lengths), default=None), max((pair[1] for pair in lengths), default=None)


def _notes(printings: list[Element]) -> list[Paragraph]:
    """What just some printings say is labelled with their headings."""
    everywhere = set.intersection(*({note.text for note in each.notes} for each in printings))
    notes = {}
    for each in printings:
        for note in each.notes:
            label = note.label if note.text in everywhere or not each.heading else each.heading
            notes[label, note.text, note.at if len(printings) == 1 else None] = replace(note, label=label)
    return list(notes.values())


def _add_codes(tree: DraftTree, line: Line, printings: list[Element], name: str) -> None:
    headings = {each.heading for each in printings if tidy(each.heading) and code_lines(each.codes)}
    if len(headings) == len(printings) > 1:
        line.is_partial = any(each.partial_codes for each in printings)
        for each in printings:
            heading = tidy(each.heading).rstrip(":")
            line.code_lists[each.heading] = add_code_list(tree, heading, heading, code_lines(each.codes))
        return
    if not (codes := code_lines([code for each in printings for code in each.codes])):
        return
    for note in list(codes[-1].box):
        if ends := code_range(note.text):
            codes[-1].box.remove(note)
            codes.append(Line(s.Code((Word(ends[0]),), title(note.text), Word(ends[1])), note.at))
            break
    is_open = any(allows_other_codes(note.text) for note in line.box)
    is_partial = is_open or any(each.partial_codes or not each.codes for each in printings)
    is_free_text = is_partial and len(codes) < _FEWEST_CODES and printings[0].type != "ID"
    if is_free_text or any(builds_values(note.text) for note in line.box):
        # To warn of every other value would be wrong, so the list stays as the words that it is.
        listed = [code for each in printings for code in each.codes]
        words = (" ".join([code.value, code.name, *(note.text for note in code.notes)]) for code in listed)
        line.box.append(Paragraph("; ".join(map(tidy, words)), listed[0].at))
    elif is_partial:
        line.is_partial = True
        line.code_lists[""] = add_code_list(tree, f"{name} codes", f"codes listed for {name.split()[-1]}", codes)
    else:
        line.children += codes
