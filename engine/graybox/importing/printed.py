"""A guide as its document prints it: plain data, with the page or line of every piece.

Layouts and SEF produce this, and drafts are written from it. Nothing here is checked or corrected, so an element may be
"ID 2/1", and the structure table may disagree with the segment pages. What a document does not print is None or empty.
"""

from dataclasses import dataclass, field
from typing import Literal

Area = Literal["heading", "detail", "summary"]
# The publisher's own usage, as opposed to X12's requirement. "used" is also what "Optional" means in a usage column.
Usage = Literal["must use", "recommended", "used", "conditional", "not recommended", "not used"]
# "C", which older releases print, is given as "X".
Requirement = Literal["M", "O", "X"]
# A number, or ">1" for no limit.
Repeat = int | Literal[">1"]


@dataclass(frozen=True, order=True)
class Location:
    """A page of a PDF, or a line of any other document. Both count from 1."""

    unit: Literal["page", "line"]
    number: int

    def __str__(self) -> str:
        return f"{self.unit} {self.number}"


@dataclass
class Paragraph:
    """A paragraph, a list item or a table row, with its wrapped lines joined. The cells of a row are joined by tabs."""

    text: str
    at: Location
    # The label of the gray box that it is in, without the colon: "Notes", "PA Use", "User Note 1".
    label: str = ""


@dataclass
class Section:
    """Prose under one heading, outside the segment pages."""

    heading: str
    at: Location
    paragraphs: list[Paragraph] = field(default_factory=list)


@dataclass
class Change:
    """One entry of the summary of changes."""

    at: Location
    date: str = ""
    version: str = ""
    paragraphs: list[Paragraph] = field(default_factory=list)


@dataclass
class Code:
    value: str
    name: str
    at: Location
    # X12's own definition, where the document sets it apart from the gray box.
    definition: str = ""
    notes: list[Paragraph] = field(default_factory=list)
    usage: Usage | None = None


@dataclass
class Element:
    """A simple element, a composite (its number is like "C040", and it has no type), or a component of one."""

    # 4 for REF04; for a component, its position in the composite.
    position: int
    at: Location
    number: str = ""
    name: str = ""
    requirement: Requirement | None = None
    type: str | None = None
    min: int | None = None
    max: int | None = None
    repeat: Repeat | None = None
    usage: Usage | None = None
    # X12's definition of the element.
    definition: str = ""
    notes: list[Paragraph] = field(default_factory=list)
    codes: list[Code] = field(default_factory=list)
    # The document allows codes that it does not list, or some of the list could not be read.
    partial_codes: bool = False
    components: list["Element"] = field(default_factory=list)
    # A page may print an element several times, each under a heading such as "Enrollment Rejection Codes".
    heading: str = ""


@dataclass(eq=False)
class Loop:
    """One printing of a loop. The segments in it share this object, so two N1 loops are told apart by identity."""

    # The id of the segment that opens it.
    id: str
    at: Location
    name: str = ""
    repeat: Repeat | None = None
    requirement: Requirement | None = None
    usage: Usage | None = None
    notes: list[Paragraph] = field(default_factory=list)


@dataclass(eq=False)
class StructureRow:
    """A segment's row in the structure table at the front of the guide."""

    id: str
    at: Location
    name: str = ""
    area: Area | None = None
    position: str = ""
    requirement: Requirement | None = None
    usage: Usage | None = None
    max_use: Repeat | None = None
    # Outermost first. A segment that opens a loop is inside that loop.
    loops: tuple[Loop, ...] = ()


@dataclass(eq=False)
class Segment:
    """A segment's page. A guide often has several for one row of the structure table, one for each qualifier."""

    id: str
    at: Location
    name: str = ""
    area: Area | None = None
    position: str = ""
    requirement: Requirement | None = None
    usage: Usage | None = None
    max_use: Repeat | None = None
    # What the page prints after "Loop:". It names only the innermost loop, and may be wrong.
    printed_loop: str = ""
    # Where the page belongs, outermost first, from the structure table and the order of the pages. Each page that
    # opens a loop has a new Loop, which the pages after it share.
    loops: tuple[Loop, ...] = ()
    opens_loop: bool = False
    # Its row in the structure table, if it has one.
    row: StructureRow | None = None
    purpose: str = ""
    # Sentences without their numbers. SpecBuilder and SEF begin each with X12's code for it: "P0304 - If either...".
    syntax_notes: list[Paragraph] = field(default_factory=list)
    semantic_notes: list[Paragraph] = field(default_factory=list)
    comments: list[Paragraph] = field(default_factory=list)
    # The gray boxes, except for the lines that are examples.
    notes: list[Paragraph] = field(default_factory=list)
    # Each begins with a segment as printed, such as "REF*12*2931839200", which a remark may follow.
    examples: list[Paragraph] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)
    # Some rows of the element table could not be read, so an element that is not here may still be allowed.
    partial_elements: bool = False


@dataclass
class PrintedGuide:
    layout: Literal["EDISIM", "SpecBuilder", "SEF"]
    at: Location
    title: str = ""
    # "814", and its name in X12.
    set: str = ""
    set_name: str = ""
    functional_group: str = ""
    # The release of X12, as six digits: "004010".
    x12: str = ""
    # The publisher's version of the guide.
    version: str = ""
    # The prose before the segment pages, and after them.
    front_notes: list[Section] = field(default_factory=list)
    back_notes: list[Section] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    structure: list[StructureRow] = field(default_factory=list)
    # In the document's order, with the envelope's pages (ISA, GS, GE, IEA) if it prints them.
    segments: list[Segment] = field(default_factory=list)
    # What was damaged, skipped or inferred, as sentences for the report.
    warnings: list[Paragraph] = field(default_factory=list)
