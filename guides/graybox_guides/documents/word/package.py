"""A whole Word file: its cover, contents, pages, running heads, numbering and settings."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part as PackagePart
from docx.package import Package

from graybox_guides.documents.anchors import Anchors
from graybox_guides.documents.blocks import Part, Row, Table, plain_text, text, visible
from graybox_guides.documents.document import Document
from graybox_guides.documents.word import markup
from graybox_guides.documents.word.body import BodyWriter, Place
from graybox_guides.documents.word.markup import field, paragraph_xml, part_xml, plain_run
from graybox_guides.documents.word.runs import RunWriter, bookmark

DOCX_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"

_HERE = Path(__file__).parent
_PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN = 12_240, 15_840, 1_296
"""US Letter, in twentieths of a point."""
_TEXT_WIDTH, _TURNED_TEXT_WIDTH = _PAGE_WIDTH - 2 * _MARGIN, _PAGE_HEIGHT - 2 * _MARGIN
_FIRST_LIST = 3
"""The styles of rules have lists 1 and 2, for their marks."""
_RULE_MARK = '<w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:hint="default"/><w:sz w:val="18"/></w:rPr>'
_LONGEST_PROPERTY = 255


class _MainPart(PackagePart):
    """Its content is known only once it has been related to its pictures, links and running heads."""

    content = b""

    @property
    def blob(self) -> bytes:
        return self.content


def document_docx(document: Document) -> bytes:
    package = Package()
    main = _MainPart(PackURI("/word/document.xml"), CONTENT_TYPE.WML_DOCUMENT_MAIN, package=package)
    package.relate_to(main, RELATIONSHIP_TYPE.OFFICE_DOCUMENT)

    def add(name: str, kind: str, content: bytes) -> str:
        part = PackagePart(PackURI(f"/word/{name}.xml"), getattr(CONTENT_TYPE, f"WML_{kind}"), content, package)
        return main.relate_to(part, getattr(RELATIONSHIP_TYPE, kind))

    stamp = markup.watermark(document.watermark) if document.watermark else ""
    heads = {"default": plain_run(document.title) + stamp, "first": stamp}
    running = "".join(
        f'<w:headerReference w:type="{pages}" r:id="{relation}"/>'
        for pages, head in heads.items()
        for relation in [add(f"header-{pages}", "HEADER", part_xml("hdr", paragraph_xml("Header", head)))]
    )
    running += f'<w:footerReference w:type="default" r:id="{add("footer", "FOOTER", _footer(document))}"/>'
    runs = RunWriter(main, Anchors(document.parts), _author(document))
    body = BodyWriter(runs, _FIRST_LIST)
    opening = "".join((*_cover(document, runs, body), *(() if document.is_redline else _contents(document.parts))))
    main.content = part_xml("document", f"<w:body>{opening}{''.join(_pages(document.parts, body, running))}</w:body>")
    add("styles", "STYLES", (_HERE / "styles.xml").read_bytes())
    add("numbering", "NUMBERING", _numbering(body.lists))
    add("settings", "SETTINGS", _settings(document))
    facts = package.core_properties
    facts.title, facts.author, facts.last_modified_by = (
        visible(words)[:_LONGEST_PROPERTY] for words in (document.title, document.publisher, "Graybox")
    )
    package.save(written := io.BytesIO())
    return written.getvalue()


def _author(document: Document) -> str:
    """Word names the author beside each tracked change, which is where a reader looks for its change control."""
    entries = document.changes.change_controls if document.changes else ()
    return ", ".join(dict.fromkeys(entry.number for entry in entries))[:_LONGEST_PROPERTY].strip() or "Graybox"


def _cover(document: Document, runs: RunWriter, body: BodyWriter) -> Iterator[str]:
    if document.logo:
        yield paragraph_xml("BodyText", runs.runs((document.logo,)))
    lines = (
        ("Publisher", document.publisher),
        ("RedlineKind" if document.is_redline else "DocumentKind", document.kind),
        ("Title", document.title),
        ("Subtitle", document.subtitle),
        ("Notice", document.view),
    )
    yield from (paragraph_xml(style, plain_run(words)) for style, words in lines if words)
    rows = tuple(Row((text(name, "small"), text(value))) for name, value in document.facts.items())
    yield body.blocks((Table(None, rows, (15, 85)),), Place(_TEXT_WIDTH))
    yield from [paragraph_xml("Notice", plain_run(document.notice))] * bool(document.notice)


def _contents(parts: Sequence[Part]) -> Iterator[str]:
    """Only Word can know the page numbers, and it fills them in as it opens the file."""
    entries = [
        (level, each)
        for part in parts
        for level, each in [(1, part), *((2, inner) for inner in part.parts if inner.kind == "segment")]
    ]
    yield paragraph_xml("TOCHeading", plain_run("Contents"))
    for number, (level, part) in enumerate(entries, start=1):
        name, entry = bookmark(part.anchor), plain_run(plain_text(part.title))
        start = markup.field_start('TOC \\o "1-1" \\h \\z \\t "Segment Heading,2"') * (number == 1)
        yield paragraph_xml(f"TOC{level}", f'{start}<w:hyperlink w:anchor="{name}">{entry}</w:hyperlink>')
    yield paragraph_xml("AfterTable", f'{markup.field_end()}<w:r><w:br w:type="page"/></w:r>')


def _pages(parts: Sequence[Part], body: BodyWriter, running: str) -> Iterator[str]:
    """A wide part has a section of its own, turned on its side. A section's properties stand at its end."""
    is_turned, is_first = False, True
    for part in parts:
        if (part.kind == "wide") != is_turned:
            yield paragraph_xml("AfterTable", "", _section(running, is_turned=is_turned, is_first=is_first))
            is_turned, is_first = not is_turned, False
        yield body.part(part, 1, _TURNED_TEXT_WIDTH if is_turned else _TEXT_WIDTH)
    # Word cannot take away a document's last paragraph, so it is one that no change touches.
    yield paragraph_xml("AfterTable", "") + _section(running, is_turned=is_turned, is_first=is_first)


def _section(running: str, *, is_turned: bool, is_first: bool) -> str:
    size = f'w:w="{_PAGE_HEIGHT}" w:h="{_PAGE_WIDTH}" w:orient="landscape"'
    size = size if is_turned else f'w:w="{_PAGE_WIDTH}" w:h="{_PAGE_HEIGHT}"'
    margins = " ".join(f'w:{side}="{_MARGIN}"' for side in ("top", "right", "bottom", "left"))
    page = f'<w:pgSz {size}/><w:pgMar {margins} w:header="640" w:footer="640" w:gutter="0"/>'
    return f"<w:sectPr>{running}{page}{'<w:titlePg/>' * is_first}</w:sectPr>"


def _footer(document: Document) -> bytes:
    page = plain_run("Page ") + field("PAGE", "1") + plain_run(" of ") + field("NUMPAGES", "1")
    return part_xml("ftr", paragraph_xml("Footer", plain_run(f"{document.footer.removesuffix('.')}.  ") + page))


def _numbering(lists: Sequence[tuple[int, int | None]]) -> bytes:
    """Each list has a definition of its own, so that none goes on with another's numbers."""
    marks: list[tuple[int, int | None, str]] = [(0, None, "■"), (0, None, "□")]
    marks += [(level, start, "•") for level, start in lists]
    definitions = "".join(
        f'<w:abstractNum w:abstractNumId="{number}">'
        + "".join(_level(at, start, mark, _RULE_MARK * (number < _FIRST_LIST)) for at in range(level + 1))
        + "</w:abstractNum>"
        for number, (level, start, mark) in enumerate(marks, start=1)
    )
    uses = (f'<w:num w:numId="{n}"><w:abstractNumId w:val="{n}"/></w:num>' for n in range(1, len(marks) + 1))
    return part_xml("numbering", definitions + "".join(uses))


def _level(level: int, start: int | None, bullet: str, look: str) -> str:
    kind, first, mark = ("bullet", 1, bullet) if start is None else ("decimal", start, f"%{level + 1}.")
    return (
        f'<w:lvl w:ilvl="{level}"><w:start w:val="{first}"/><w:numFmt w:val="{kind}"/><w:lvlText w:val="{mark}"/>'
        f'<w:lvlJc w:val="left"/>{look}</w:lvl>'
    )


def _settings(document: Document) -> bytes:
    """In a redline, a reader's own edits are tracked too."""
    current = (
        '<w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>'
    )
    on_opening = "<w:trackRevisions/>" if document.is_redline else '<w:updateFields w:val="true"/>'
    return part_xml("settings", f"{on_opening}<w:compat>{current}</w:compat>")
