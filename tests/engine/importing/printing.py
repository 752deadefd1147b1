"""Make guides as a document prints them, without a document."""

import itertools
import re

from graybox.catalog import OneGuide
from graybox.importing.importer import drafts_of
from graybox.importing.printed import Code, Element, Location, Loop, Paragraph, PrintedGuide, Segment
from graybox.validation import Validation
from tests.support import compile_guide, findings, transaction

_PAGES = itertools.count(1)


def at():
    return Location("page", next(_PAGES))


def box(*texts, label=""):
    """A text such as "PA Use|Required" has its own label."""
    parts = [text.partition("|") if re.match(r"[\w/]+ Use\|", text) else (label, "", text) for text in texts]
    return [Paragraph(text, at(), own) for own, _, text in parts]


def element(position, attributes="O AN 1/30", *notes, codes=None, name="Name", **more):
    """`codes` gives each code's name, and perhaps its notes after that."""
    requirement, kind, shortest, longest = re.split("[ /]", attributes)
    said = {value: [words] if isinstance(words, str) else words for value, words in (codes or {}).items()}
    listed = [Code(value, title, at(), notes=box(*rest)) for value, (title, *rest) in said.items()]
    form = {"requirement": requirement, "type": kind, "min": int(shortest), "max": int(longest)}
    return Element(position, at(), name=name, notes=box(*notes), codes=listed, **form, **more)


def page(segment_id, position, elements, *notes, area="detail", max_use=1, **more):
    more = {"requirement": "O", "notes": box(*notes), **more}
    return Segment(segment_id, at(), area=area, position=position, max_use=max_use, elements=elements, **more)


def loop(first, *members, repeat=">1", **more):
    """Its pages, in order. A member may be another loop."""
    around, first.opens_loop = Loop(first.id, first.at, repeat=repeat, **more), True
    pages = flat([first, *members])
    for each in pages:
        each.loops = (around, *each.loops)
    return pages


def flat(pages):
    return [each for item in pages for each in (item if isinstance(item, list) else [item])]


def ref(qualifier, *notes, elements=None, **more):
    codes = dict.fromkeys(qualifier.split(), "A reference")
    first = element(1, "M ID 2/3", codes=codes, name="Reference Identification Qualifier")
    return page("REF", "030", [first, *(elements or [element(2, "X AN 1/30")])], *notes, max_use=">1", **more)


def party(qualifier, *notes):
    first = element(1, "M ID 2/3", codes={qualifier: "A party"}, name="Entity Identifier Code")
    return page("N1", "040", [first, element(2, "X AN 1/60")], *notes, area="heading")


def enrollment(*in_line, heading=(), **more):
    """An 814 with requests and responses for two services, and these pages in its LIN loop."""
    purposes = {"11": "Response", "13": "Request"}
    begin = [element(1, "M ID 2/2", codes=purposes), element(2, "M AN 1/30"), element(3, "M DT 8/8")]
    services = element(3, "M AN 1/48", codes={"CE": "Generation Services", "HU": "Historical Usage"})
    actions = element(1, "M ID 1/2", codes={"7": "Request", "U": "Reject", "WQ": "Accept"})
    line = page("LIN", "010", [element(1, "O AN 1/20"), element(2, "M ID 2/2"), services])
    pages = [
        page("BGN", "020", begin, area="heading", requirement="M"),
        *heading,
        loop(line, page("ASI", "020", [actions, element(2, "M ID 3/3")]), *in_line),
    ]
    return PrintedGuide("EDISIM", at(), set="814", x12="004010", segments=flat(pages), **more)


def drafted(printed):
    (draft,) = drafts_of([printed], "heron.pdf").drafts
    return draft


def line(kind, *segments):
    """As in "CE accept"."""
    service, action = kind.split()
    return [f"LIN*1*SH*{service}", f"ASI*{ {'request': '7', 'accept': 'WQ', 'reject': 'U'}[action] }*021", *segments]


def report(text, *segments, context=None):
    purpose = "13" if "ASI*7*021" in segments else "11"
    data = transaction([f"BGN*{purpose}*R1*20260302", *segments])
    return Validation(OneGuide(compile_guide(text)), context).report(data)


def errors(text, *segments, context=None):
    found = findings(report(text, *segments, context=context))
    return [(each.kind.value, each.element or each.segment) for each in found if each.severity == "error"]


def open_words(draft):
    return [item.words for item in draft.open_items]
