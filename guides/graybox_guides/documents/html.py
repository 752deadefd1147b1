"""Print a document as HTML. It needs no database, so the site and `graybox publish` both use it."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe

from graybox_guides.documents.anchors import Anchors
from graybox_guides.documents.blocks import Block, Group, ItemList, Paragraph, Part, Row, Run, Runs, Table, visible
from graybox_guides.documents.document import Document

_MARKS = {"added": "ins", "removed": "del"}
_MEANINGS = {"rule": "Enforced rule", "outside": "Rule that needs facts from outside the transaction"}


class Frame(NamedTuple):
    """What surrounds a document. `assets` is where its styles are, and `links` are each a label and an address."""

    assets: str
    links: Sequence[tuple[str, str]]
    extra: Mapping[str, object] = {}


class PrintedPart(NamedTuple):
    """`name` is its title without any link, for the contents."""

    part: Part
    level: int
    name: SafeString
    html: SafeString


def document_html(document: Document, frame: Frame) -> str:
    printer = _Printer(Anchors(document.parts))
    parts = [
        printer.part(each, level)
        for part in document.parts
        for level, each in [(2, part), *((3, inner) for inner in part.parts)]
    ]
    context = {
        "document": document,
        "cover": {name: visible(getattr(document, name)) for name in ("subtitle", "publisher", "notice", "view")},
        "facts": {name: visible(value) for name, value in document.facts.items()},
        "logo": printer.runs((document.logo,)) if document.logo else "",
        "parts": parts,
        "title": visible(document.title),
        "watermark": document.watermark,
        "assets": frame.assets,
        "links": frame.links,
    }
    template = "documents/redline.html" if document.is_redline else "documents/guide.html"
    return render_to_string(template, {**context, **frame.extra})


def part_html(part: Part) -> SafeString:
    """By itself, as the workbench previews it."""
    return mark_safe(
        f'<section class="gb-section">{_Printer(Anchors([part], is_excerpt=True)).part(part, 3).html}</section>'
    )


def blocks_html(blocks: Iterable[Block]) -> SafeString:
    return mark_safe(_Printer(Anchors(())).blocks(blocks))


class _Printer:
    """All text goes through `_text`, and every attribute that is not a fixed word goes through `escape`."""

    def __init__(self, anchors: Anchors) -> None:
        self._anchors = anchors

    def part(self, part: Part, level: int) -> PrintedPart:
        """Without the parts under it."""
        name = self.runs(part.title)
        heading = f'<h{level}><a href="#{escape(self._anchors.place(part.anchor))}">{name}</a></h{level}>'
        return PrintedPart(part, level, name, mark_safe(heading + self.blocks(part.blocks)))

    def blocks(self, blocks: Iterable[Block]) -> str:
        return "\n".join(map(self._block, blocks))

    def runs(self, runs: Runs) -> SafeString:
        return mark_safe("".join(map(self._run, runs)))

    def _block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return self._paragraph(block)
            case Group():
                return f'<div class="gb-{block.kind}"{self._id(block.anchor)}>{self.blocks(block.blocks)}</div>'
            case ItemList():
                items = "".join(f"<li>{self.blocks(item)}</li>" for item in block.items)
                return f"<ul>{items}</ul>" if block.start is None else f'<ol start="{block.start}">{items}</ol>'
            case Table():
                return self._table(block)

    def _paragraph(self, paragraph: Paragraph) -> str:
        style, place = paragraph.style, self._id(paragraph.anchor)
        if style == "heading":
            return f"<h{paragraph.depth + 1}{place}>{self.runs(paragraph.runs)}</h{paragraph.depth + 1}>"
        content = self.runs(paragraph.runs)
        if style in ("fact", "example", "code", "long-code"):
            content = mark_safe(f"<span>{self.runs(paragraph.label)}</span> <span>{content}</span>")
        depth = f" gb-depth-{min(paragraph.depth, 4)}" * bool(paragraph.depth)
        mark = f'<span class="gb-mark" title="{_MEANINGS[style]}"></span>' if style in _MEANINGS else ""
        return f'<p class="gb-as-{style}{depth}"{place}>{mark}{content}</p>'

    def _table(self, table: Table) -> str:
        cells = table.head.cells if table.head else ()
        head = "".join(f'<th scope="col">{self.runs(cell)}</th> ' for cell in cells)
        rows = "\n".join(self._row(row, table) for row in table.rows)
        html = f'<table class="gb-{table.kind}">{head and f"<thead><tr>{head}</tr></thead>"}{rows}</table>'
        # A wide table scrolls sideways on a phone, and a keyboard must be able to reach it.
        return html if table.kind == "elements" else f'<div class="gb-wide" tabindex="0">{html}</div>'

    def _row(self, row: Row, table: Table) -> str:
        place = self._id(row.anchor)
        first, *others = map(self.runs, row.cells)
        cells = f'<th scope="row">{first}</th>' if table.kind in ("elements", "grid") else f"<td>{first}</td>"
        cells += "".join(f" <td>{cell}</td>" for cell in others)
        html = f'<tr class="gb-shaded">{cells}</tr>' if row.is_shaded else f"<tr>{cells}</tr>"
        if row.detail:
            html += f'<tr class="gb-detail"><td></td><td colspan="{len(others)}">{self.blocks(row.detail)}</td></tr>'
        return f"<tbody{place}>{html}</tbody>" if table.kind == "elements" else html

    def _run(self, run: Run) -> str:
        if picture := run.picture:
            source = f"data:image/{picture.format};base64,{base64.b64encode(picture.data).decode()}"
            html = f'<img src="{source}" alt="{escape(visible(run.text))}" width="{picture.width}">'
        else:
            html = _text(run.text)
        if run.look:
            html = f"<code>{html}</code>" if run.look == "code" else f'<span class="gb-look-{run.look}">{html}</span>'
        for tag in filter(None, ("b" * run.is_bold, "i" * run.is_italic, _MARKS.get(run.change))):
            html = f"<{tag}>{html}</{tag}>"
        if link := self._anchors.link(run):
            html = f'<a href="{escape(link)}">{html}</a>'
        return f"<span{place}>{html}</span>" if (place := self._id(run.anchor)) else html

    def _id(self, anchor: str) -> str:
        return f' id="{escape(name)}"' if (name := self._anchors.place(anchor)) else ""


def _text(words: str) -> str:
    return escape(visible(words)).replace("\n", "<br>")
