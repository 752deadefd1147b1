"""Turn the Markdown of a guide's notes and sections into blocks."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from markdown_it.tree import SyntaxTreeNode

from graybox import GrayboxError
from graybox.language import link_of, markdown_tree
from graybox.model import Guide, Target, link_targets
from graybox_guides.documents.anchors import anchor, section_anchor
from graybox_guides.documents.blocks import (
    Block,
    Blocks,
    Group,
    ItemList,
    Paragraph,
    Row,
    Run,
    Runs,
    Table,
    paragraph,
    plain_text,
)
from graybox_guides.documents.pictures import as_logo, read_picture

_DEEPEST_HEADING = 4
_MOST_COLUMNS = 10
_MOST_COPIES = 10
"""Of one picture in one document. The HTML holds each copy in full."""


class MarkdownPrinter:
    """For one document of one guide."""

    def __init__(self, guide: Guide) -> None:
        self._guide = guide
        self._copies: Counter[str] = Counter()

    def blocks(self, markdown: str, *, has_headings: bool = False) -> Blocks:
        """A section's headings rank under its title, and skip no level. A note's are just bold."""
        blocks: list[Block] = []
        open_levels: list[int] = []
        for node in markdown_tree(markdown).children:
            if has_headings and node.type == "heading" and plain_text(runs := self._runs(node)).strip():
                level = int(node.tag[1])
                open_levels = [*(outer for outer in open_levels if outer < level), level]
                blocks.append(Paragraph(runs, "heading", depth=min(1 + len(open_levels), _DEEPEST_HEADING)))
            else:
                blocks += self._blocks([node])
        return tuple(blocks)

    def logo(self) -> Run | None:
        if not (statement := self._guide.prose.logo):
            return None
        run = self.picture(statement.name.text)
        return replace(run, picture=run.picture and as_logo(run.picture))

    def picture(self, name: str) -> Run:
        """Where it cannot be shown, the text says so."""
        if not (statement := self._guide.prose.pictures.get(name)):
            return Run(f"[There is no picture “{name}”.]")
        description = statement.description.strip() or name
        self._copies[name] += 1
        if self._copies[name] > _MOST_COPIES:
            return Run(f"[Shown above: {description}]")
        try:
            return Run(description, picture=read_picture(statement.data))
        except GrayboxError as error:
            return Run(f"[{description} {error}]")

    def _blocks(self, nodes: Sequence[SyntaxTreeNode]) -> Iterator[Block]:
        for node in nodes:
            match node.type:
                case "paragraph":
                    yield from self._paragraph(node)
                case "heading":
                    yield Paragraph(self._runs(node), "title")
                case "bullet_list" | "ordered_list":
                    items = tuple(tuple(self._blocks(item.children)) or (paragraph(""),) for item in node.children)
                    yield ItemList(items, int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None)
                case "blockquote":
                    yield Group("inset", tuple(self._blocks(node.children)))
                case "fence" | "code_block":
                    yield paragraph(node.content.rstrip("\n"), "preformatted")
                case "table":
                    yield from self._tables(node)

    def _paragraph(self, node: SyntaxTreeNode) -> Iterator[Paragraph]:
        """A picture that stands alone is a figure, and its text in brackets is the caption."""
        inline, runs = node.children[0].children, self._runs(node)
        if len(inline) == 1 and inline[0].type == "image":
            yield Paragraph(runs, "figure")
            if caption := self._runs(inline[0]):
                yield Paragraph(caption, "caption")
        else:
            yield Paragraph(runs)

    def _tables(self, node: SyntaxTreeNode) -> Iterator[Table]:
        """Columns that do not fit across the page go on to another table, beside the first column again."""
        rows = [[self._runs(cell) for cell in row.children] for section in node.children for row in section.children]
        count = len(rows[0])
        for start in range(1, max(count, 2), _MOST_COLUMNS - 1):
            chosen = [0, *range(start, min(start + _MOST_COLUMNS - 1, count))]
            head, *body = (Row(tuple(row[at] for at in chosen)) for row in rows)
            yield Table(head, tuple(body), tuple(_width([plain_text(row[at]) for row in rows]) for at in chosen))

    def _runs(self, node: SyntaxTreeNode, outer: Run = Run("")) -> Runs:  # noqa: B008 - it is frozen
        runs: list[Run] = []
        for child in node.children:
            match child.type:
                case "text":
                    runs += [replace(outer, text=child.content)] * bool(child.content)
                case "code_inline":
                    runs.append(replace(outer, text=child.content, look="code"))
                case "softbreak" | "hardbreak":
                    runs.append(replace(outer, text=" " if child.type == "softbreak" else "\n"))
                case "strong":
                    runs += self._runs(child, replace(outer, is_bold=True))
                case "em":
                    runs += self._runs(child, replace(outer, is_italic=True))
                case "link":
                    runs += self._runs(child, replace(outer, link=self._address(child)))
                case "image" if link := link_of(child):
                    runs.append(self.picture(link.name))
                case _:
                    runs += self._runs(child, outer)
        return tuple(runs)

    def _address(self, node: SyntaxTreeNode) -> str:
        if not (link := link_of(node)):
            return str(node.attrs["href"])
        if not (target := self._targets.get(link.name.replace("~", "*"))):
            return ""
        return "#" + (section_anchor(target.section) if target.section else anchor(target.place, target.rule))

    @cached_property
    def _targets(self) -> dict[str, Target]:
        return link_targets(self._guide)


def _width(texts: Sequence[str]) -> int:
    """Room for its longest word, and more for a column of sentences."""
    longest_word = max((len(word) for each in texts for word in each.split()), default=0)
    return min(longest_word, 20) + min(max(map(len, texts)), 120) // 4 + 3
