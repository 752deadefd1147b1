"""Find what a guide is: its title, its transaction set, its release of X12 and its own version."""

import re
from collections import Counter

from graybox.importing.layouts.vocabulary import is_title
from graybox.importing.printed import Code, PrintedGuide
from graybox.importing.readers import Row

_GROUP = re.compile(r"Functional Group(?: ID)? ?= ?([A-Z]{2})?")
# "004010" is plain. "4010" may be anything, unless a word before it says otherwise, or it stands on the cover.
_RELEASE = re.compile(
    r"(?<![\d*~])00([2-8]0[1-9]\d)(?!\d)"
    r"|(?i:\bv|version:? |ver/rel |release |X12[ /-]?v?|^GS[*~].{9,90}[*~]X[*~])0{0,2}([3-8]0[1-9][0-2])(?!\d)"
)
_BARE_RELEASE = re.compile(r"(?<![\d-])([3-8]0[1-7]0)(?![\d-])")
_VERSION = re.compile(r"\b(?:Version|Ver\.|Revision):? ?(\d{1,2}\.[\dA-Z.]{0,8}[\dA-Z])\b", re.IGNORECASE)
_COVER_ROWS = 40


def title_rows(rows: list[Row], start: int, end: int) -> range:
    """The last title in these rows: "Functional Group=", with the set's number and name above it. It may be empty."""
    group = next((n for n in range(end - 1, start - 1, -1) if _GROUP.search(rows[n].text)), None)
    if group is None:
        return range(end, end)
    above = [n for n in range(max(group - 3, start), group + 1) if rows[n].page == rows[group].page]
    first = next((n for n in reversed(above) if re.match(r"\d{3}(?: |$)", rows[n].text)), group)
    # SpecBuilder centres the number beside the name, which so may come first.
    if first - 1 in above and _is_only_number(rows[first]) and first + 1 >= group and is_title(rows[first - 1].text):
        first -= 1
    return range(first, group + 1)


def _is_only_number(row: Row) -> bool:
    rest = _GROUP.sub("", row.text[3:]).strip()
    return re.match(r"\d{3}\b", row.text) is not None and (not rest or bool(_RELEASE.search(rest)))


def identify(guide: PrintedGuide, title: list[Row], cover: list[Row], margins: list[str], every_row: list[Row]) -> None:
    """`cover` is the start of the document, which several guides may share."""
    texts = [cell.text for row in title for cell in row.cells]
    named = " ".join(text for text in texts if not _RELEASE.search(text) and not text.startswith("ANSI "))
    words = _GROUP.sub("", named).split()
    number = next((word for word in words if re.fullmatch(r"\d{3}", word)), "")
    own = _first_code(guide, "ST", 1, rather=number)
    guide.set = own.value if own and re.fullmatch(r"\d{3}", own.value) else number or _set_named(guide, cover, margins)
    name = " ".join(word for word in words if word != number)
    guide.set_name = own.name if own and own.value == guide.set else name
    guide.title = f"{guide.set} {_name_on_cover(cover, guide.set) or name or guide.set_name}".strip()
    group = next((found[1] for row in title if (found := _GROUP.search(row.text))), None)
    guide.functional_group = group or (code.value if (code := _first_code(guide, "GS", 1)) else "")
    guide.x12 = _release(guide, [row.text for row in title], [row.text for row in cover[:15]], margins, every_row)
    start = [row.text for row in cover[:_COVER_ROWS] if not guide.changes or row.at < guide.changes[0].at]
    printed = (found[1] for text in [*start[:20], *margins[:12]] if (found := _VERSION.search(text)))
    listed = [change.version for change in guide.changes if change.version]
    guide.version = next(printed, "") or max(listed[:1] + listed[-1:], key=_in_order, default="")


def _release(guide: PrintedGuide, title: list[str], cover: list[str], margins: list[str], every_row: list[Row]) -> str:
    in_envelope = [code.value for code in [_first_code(guide, "GS", 8)] if code]
    for pattern, texts in (
        *((_RELEASE, texts) for texts in (in_envelope, title, margins, cover)),
        (_BARE_RELEASE, [*title, *margins, *cover]),
        (_RELEASE, [row.text for row in every_row]),
    ):
        if releases := Counter(found[found.lastindex or 0] for text in texts for found in pattern.finditer(text)):
            return f"00{releases.most_common(1)[0][0]}"
    return ""


def _in_order(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


def _first_code(guide: PrintedGuide, segment_id: str, position: int, rather: str = "") -> Code | None:
    elements = [e for s in guide.segments if s.id == segment_id for e in s.elements if e.position == position]
    return max((code for element in elements for code in element.codes), key=lambda c: c.value == rather, default=None)


def _set_named(guide: PrintedGuide, cover: list[Row], margins: list[str]) -> str:
    texts = [example.text for segment in guide.segments for example in segment.examples]
    texts += [*margins[:12], *(row.text for row in cover[:_COVER_ROWS])]
    pattern = re.compile(r"^ST[*~|^](\d{3})\b|^(\d{3})(?: [A-Z]|$)|(?:Transaction Set|-) \(?(\d{3})\b")
    return next((found[1] or found[2] or found[3] for text in texts if (found := pattern.search(text))), "")


def _name_on_cover(cover: list[Row], set_id: str) -> str:
    """Utilities' guides name their business there: TRANSACTION SET, 814, Enrollment Request, Ver/Rel 004010."""
    text = " ".join(row.text for row in cover[:_COVER_ROWS])[:2000]
    found = re.search(rf"TRANSACTION SET {re.escape(set_id)} (.{{3,100}}?) Ver/Rel", text)
    return found[1] if found else ""
