"""A made-up printed guide whose gray boxes leave something of each kind open."""

from functools import cache

from benchmarks.document_files import as_pdf, as_text
from benchmarks.document_layouts import edisim
from benchmarks.made_up_guide import made_up_guide
from graybox.importing.printed import Element, Paragraph

UNIQUE = "The sender gives each transaction a number of its own, which it must never use again for another."
METERED = "Required if the customer has moved within the last year."
BILLED = "The name is the one on the utility's last bill."


def lines(title="814 Lakeside Enrollment"):
    guide = made_up_guide()
    guide.title = title
    utility, customer, place = (page for page in guide.segments if page.id in ("N1", "N4"))
    item, reason = (page for page in guide.segments if page.id in ("LIN", "REF"))
    item.elements += [
        Element(2, guide.at, "235", "Product/Service ID Qualifier", "M", type="ID", min=2, max=2),
        Element(3, guide.at, "234", "Product/Service ID", "M", type="AN", min=1, max=48),
    ]
    for party in (utility, customer):
        party.elements[1].notes = [Paragraph(BILLED, guide.at)]
    place.elements[0].notes = [Paragraph(METERED, guide.at)]
    reason.notes = [Paragraph(row, guide.at, "Lakeside Use") for row in ("Move In: Required", "Request: Optional")]
    return edisim(guide)


@cache
def pdf():
    return as_pdf(lines(), "Lakeside Power: enrollment guide")


def text(*titles):
    return as_text([line for title in titles for line in lines(title)] or lines())
