"""Sort a document's segment pages into X12's places, and tell the pages of one place apart by their qualifier."""

from dataclasses import dataclass, field, replace

from graybox.importing.drafting.tree import Remark
from graybox.importing.printed import Code, Element, Loop, Segment

ENVELOPE = frozenset(["ISA", "GS", "GE", "IEA", "TA1"])

ENDS = ("ST", "SE")
"""X12 has just one of each, outside every loop."""

_LEVEL_CODE = ("HL", 3)


@dataclass(eq=False)
class Variant:
    """A page, or several that nothing tells apart. Without `qualifiers`, it takes any that no other variant has."""

    pages: list[Segment]
    members: "list[Variant]" = field(default_factory=list)
    qualifiers: list[Code] = field(default_factory=list)

    @property
    def page(self) -> Segment:
        return self.pages[0]

    def printings(self, position: int) -> list[Element]:
        return [element for page in self.pages for element in page.elements if element.position == position]

    def codes(self, position: int) -> dict[str, Code]:
        """Empty unless every page has that element, and gives its whole list."""
        elements = self.printings(position)
        if len(elements) < len(self.pages) or any(each.partial_codes or not each.codes for each in elements):
            return {}
        return {code.value: code for element in elements for code in element.codes}


@dataclass
class Place:
    """One position in a loop. `qualifier` is the position of the element that tells its variants apart."""

    variants: list[Variant]
    qualifier: int | None

    @property
    def pages(self) -> list[Segment]:
        return [page for variant in self.variants for page in variant.pages]


def outermost(pages: list[Segment]) -> list[Variant]:
    """A variant for each page that is in no loop or opens an outer one, with the pages of its loop as members."""
    found: list[Variant] = []
    openers: dict[Loop, Variant] = {}
    for page in (_placed(page) for page in pages if page.id not in ENVELOPE):
        if page.id in ENDS:
            found += [Variant([replace(page, loops=(), opens_loop=False)])] * all(v.page.id != page.id for v in found)
            continue
        around = next((openers[loop] for loop in reversed(page.loops) if loop in openers), None)
        (around.members if around else found).append(variant := Variant([page]))
        if page.opens_loop and page.loops:
            openers[page.loops[-1]] = variant
    return found


def _placed(page: Segment) -> Segment:
    """The structure table is the better witness of the order, since pages are copied and edited by hand."""
    row = page.row
    return replace(page, area=row.area or page.area, position=row.position or page.position) if row else page


def places(siblings: list[Variant], contradictions: list[Remark]) -> list[Place]:
    """Pages of one segment that follow each other share a place, so they may come in any order, as X12 has it."""
    runs: list[list[Variant]] = []
    for variant in siblings:
        if runs and _follows(variant.page, runs[-1][-1].page):
            runs[-1].append(variant)
        else:
            runs.append([variant])
    groups: dict[object, list[Variant]] = {}
    for run in runs:
        first = run[0].page
        groups.setdefault((first.id, first.opens_loop, first.area, first.position or len(groups)), []).extend(run)
    return [_place(variants, contradictions) for variants in groups.values()]


def _follows(page: Segment, previous: Segment) -> bool:
    is_in_same_area = page.area == previous.area or None in (page.area, previous.area)
    return (page.id, page.opens_loop) == (previous.id, previous.opens_loop) and is_in_same_area


def _place(variants: list[Variant], contradictions: list[Remark]) -> Place:
    first = variants[0].page
    usual = _LEVEL_CODE[1] if first.id == _LEVEL_CODE[0] else 1
    if len(variants) == 1:
        codes = variants[0].codes(usual)
        name = next((element.name.lower() for element in variants[0].printings(usual)), "")
        is_qualifier = usual > 1 or "qualifier" in name or "entity identifier" in name or "function code" in name
        if len(codes) == 1 and is_qualifier and first.id not in ENDS and _can_qualify(variants, usual):
            return Place([replace(variants[0], qualifiers=list(codes.values()))], usual)
        return Place(variants, None)
    positions = sorted({element.position for variant in variants for element in variant.page.elements} - {0, usual})
    choices = {at: _told_apart(variants, at) for at in (usual, *positions) if _can_qualify(variants, at)}
    position = max(choices, key=lambda at: len(choices[at]), default=usual)
    apart = choices.get(position) or [_joined(variants)]
    for variant in (variant for variant in apart if len(variant.pages) > 1):
        others = ", ".join(str(page.at) for page in variant.pages[1:6])
        words = (
            f"No code tells this {first.id} from the one at {others}. The draft has one that allows what either does."
        )
        contradictions.append(Remark(words, variant.page.at))
    return Place(apart, position if any(variant.qualifiers for variant in apart) else None)


def _can_qualify(variants: list[Variant], position: int) -> bool:
    """A variant could not be recognised by an element that may be left out, or by a code that a label cannot hold."""
    return all(
        all(code.isascii() and code.isalnum() for code in variant.codes(position))
        and (position == 1 or all(e.requirement == "M" or e.usage == "must use" for e in variant.printings(position)))
        for variant in variants
        if variant.codes(position)
    )


def _told_apart(variants: list[Variant], position: int) -> list[Variant]:
    """Those that share a code are joined. The one with no list, or else with the longest, takes all other codes."""
    groups: list[tuple[set[str], list[Variant]]] = []
    for variant in variants:
        codes = set(variant.codes(position)) or {""}
        alike = [group for group in groups if group[0] & codes]
        if not alike:
            groups.append((codes, [variant]))
            continue
        alike[0][0].update(codes, *(group[0] for group in alike[1:]))
        alike[0][1].extend([*(other for group in alike[1:] for other in group[1]), variant])
        groups = [group for group in groups if group is alike[0] or not group[0] & codes]
    widest, _ = max(groups, key=lambda group: ("" in group[0], len(group[0])))
    apart = []
    for codes, members in groups:
        apart.append(joined := _joined(members))
        if codes is not widest or (len(codes) == 1 and "" not in codes):
            joined.qualifiers = list(joined.codes(position).values())
    return apart


def _joined(variants: list[Variant]) -> Variant:
    """What is required in just some of the loops is not required in the one that stands for them all."""
    members = [member for variant in variants for member in variant.members]
    shared = set.intersection(*({member.page.id for member in variant.members} for variant in variants))
    for member in (member for member in members if member.page.id not in shared):
        member.pages = [_optional(page) for page in member.pages]
    return Variant([page for variant in variants for page in variant.pages], members)


def _optional(page: Segment) -> Segment:
    loops = (*page.loops[:-1], replace(page.loops[-1], requirement="O", usage=None)) if page.opens_loop else page.loops
    return replace(page, requirement="O", usage=None, loops=loops, row=None)
