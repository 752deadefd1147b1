"""The guide of a utility that does not exist, with one of everything that a printed guide may have."""

from itertools import islice, product
from string import ascii_uppercase

from graybox.importing.printed import (
    Area,
    Change,
    Code,
    Element,
    Location,
    Loop,
    Paragraph,
    PrintedGuide,
    Section,
    Segment,
    StructureRow,
    Usage,
)

_AT = Location("page", 1)
_DEFINITIONS = {
    "127": "Identifying value, whose meaning the sender and the receiver have agreed, or which the qualifier gives",
    "128": "Code qualifying the value that follows",
    "143": "Code identifying the kind of transaction",
    "329": "Number that ties the trailer of a transaction to its header, and that no other in the group has",
}


def _notes(*texts: str, label: str = "") -> list[Paragraph]:
    return [Paragraph(text, _AT, label) for text in texts]


def _code(value: str, name: str, *notes: str) -> Code:
    return Code(value, name, _AT, notes=_notes(*notes))


def _element(position: int, number: str, name: str, size: str, *codes: Code, note: str = "") -> Element:
    """`size` is as in "M ID 2/3"."""
    requirement, kind, least, most = size.replace("/", " ").split()
    element = Element(position, _AT, number, name, type=kind, min=int(least), max=int(most), codes=list(codes))
    element.requirement, element.usage = ("M", "must use") if requirement == "M" else ("O", "used")
    element.definition = _DEFINITIONS.get(number, f"Value of the {name.lower()}")
    element.notes = _notes(note) if note else []
    return element


def _ref(qualifier: Code, *codes: Code) -> list[Element]:
    return [
        _element(1, "128", "Reference Identification Qualifier", "M ID 2/3", qualifier),
        _element(2, "127", "Reference Identification", "O AN 1/30", *codes),
    ]


class _Builder:
    def __init__(self) -> None:
        self.guide = PrintedGuide("EDISIM", _AT, "814 Lakeside Enrollment", "814", "Lakeside Enrollment", "GE")

    def row(self, area: Area, position: str, segment_id: str, name: str, *loops: Loop) -> None:
        row = StructureRow(segment_id, _AT, name, area, position, "O", max_use=1, loops=loops)
        row.max_use = ">1" if segment_id == "REF" else 1
        if segment_id in ("ST", "BGN", "SE"):
            row.requirement, row.usage = "M", "must use"
        self.guide.structure.append(row)

    def page(self, elements: list[Element], *uses: str, example: str = "", usage: Usage | None = None) -> Segment:
        """For the last row."""
        row = self.guide.structure[-1]
        page = Segment(row.id, _AT, row.name, row.area, row.position, row.requirement, usage, row.max_use, row=row)
        page.loops, page.opens_loop = row.loops, bool(row.loops) and row.loops[-1].id == row.id
        page.purpose, page.elements = f"To give the {row.name.lower()}", elements
        page.notes = _notes(*uses, label="Lakeside Use")
        page.examples = _notes(example, label="Example") if example else []
        self.guide.segments.append(page)
        return page


def made_up_guide(more_refs: int = 0, codes_each: int = 0) -> PrintedGuide:
    build = _Builder()
    control_number = _element(2, "329", "Transaction Set Control Number", "M AN 4/9")
    build.row("heading", "010", "ST", "Transaction Set Header")
    kind = _element(1, "143", "Transaction Set Identifier Code", "M ID 3/3", _code("814", "Lakeside Enrollment"))
    build.page([kind, control_number], "Required", example="ST*814*0001")
    build.row("heading", "020", "BGN", "Beginning Segment")
    purposes = _code("11", "Response"), _code("13", "Request", "Sent by the supplier")
    unique = "The sender gives each transaction a number of its own, which it must never use again for another."
    elements = [
        _element(1, "353", "Transaction Set Purpose Code", "M ID 2/2", *purposes),
        _element(2, "127", "Reference Identification", "M AN 1/30", note=unique),
        _element(3, "373", "Date", "M DT 8/8"),
    ]
    build.page(elements, "Required").semantic_notes = _notes("BGN03 is the day on which it was made.")

    build.row("heading", "040", "N1", "Name", Loop("N1", _AT, repeat=">1"))
    for party in (_code("8S", "Utility"), _code("8R", "Customer")):
        elements = [
            _element(1, "98", "Entity Identifier Code", "M ID 2/3", party),
            _element(2, "93", "Name", "O AN 1/60"),
        ]
        build.page(elements, "Required", usage="must use").syntax_notes = _notes(
            "At least one of N102 or N103 is required."
        )
    build.row("heading", "070", "N4", "Geographic Location", *build.guide.structure[-1].loops)
    build.page([_element(3, "116", "Postal Code", "O ID 3/15")], "Request: Not Used", "Response: Required")

    line = Loop("LIN", _AT, repeat=">1")
    build.row("detail", "010", "LIN", "Item Identification", line)
    build.page([_element(1, "350", "Assigned Identification", "O AN 1/20")], "Required")
    build.row("detail", "030", "REF", "Reference Identification", line)
    long_name = _code("A76", "Account Not Found, or Found Only Among Those That Were Closed Before the Market Opened")
    build.page(_ref(_code("7G", "Reject Reason"), _code("A13", "Other", "Explain in REF03."), long_name), "Optional")
    for first, second in islice(product(ascii_uppercase, repeat=2), more_refs):
        text = "Sent only when the account is on this rate, and the supplier has asked for it in writing."
        codes = [_code(f"R{n}", f"Rate {n} of Schedule {first}{second}", text) for n in range(codes_each)]
        qualifier = _code(first + second, f"Schedule {first}{second}")
        build.page(
            _ref(qualifier, *codes), "Request: Not Used", "Response: Optional", example=f"REF*{qualifier.value}*R1"
        )

    # No bundled table has these two loops, so only the document can say how they nest.
    meter = Loop("PTD", _AT, repeat=10)
    build.row("detail", "080", "PTD", "Product Transfer and Resale Detail for Each of the Meters", line, meter)
    build.page([_element(1, "521", "Product Transfer Type Code", "M ID 2/2", _code("PM", "Physical Meter"))])
    build.row("detail", "090", "QTY", "Quantity", line, meter, Loop("QTY", _AT, repeat=">1"))
    unit = Element(3, _AT, "C001", "Composite Unit of Measure", "O", usage="used", definition="To give a unit")
    unit.components = [
        _element(1, "355", "Unit or Basis for Measurement Code", "M ID 2/2", _code("KH", "Kilowatt Hour"))
    ]
    build.page([_element(2, "380", "Quantity", "O R 1/15"), unit])
    build.row("summary", "150", "SE", "Transaction Set Trailer")
    build.page([_element(1, "96", "Number of Included Segments", "M N0 1/10"), control_number], "Required")

    build.guide.changes = [
        Change(_AT, "March 3, 2020", "1.0", _notes("First release")),
        Change(_AT, "May 9, 2021", "1.1", _notes("Added the meter loop.", "Mended the examples.")),
    ]
    scope = (
        "Suppliers send this transaction to enroll a customer, and the utility answers each one within two days of it."
    )
    build.guide.front_notes = [Section("Scope", _AT, _notes(scope))]
    return build.guide
