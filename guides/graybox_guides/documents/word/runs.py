"""Runs of text in a Word file, with their links, bookmarks, pictures and tracked changes."""

import hashlib
from itertools import count

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part as PackagePart

from graybox_guides.documents.anchors import Anchors
from graybox_guides.documents.blocks import Change, Picture, Run, Runs
from graybox_guides.documents.pictures import FIGURE_SIZE, printed_size
from graybox_guides.documents.word.markup import attribute, drawing, text_xml

_STYLES = {"code": "Code", "small": "Small", "id": "RuleId", "tag": "Tag", "warning": "WarningTag", "risk": "RiskTag"}
_TRACKED = {"added": "w:ins", "removed": "w:del"}


class RunWriter:
    """For one file. Word shows `author` beside each tracked change."""

    def __init__(self, part: PackagePart, anchors: Anchors, author: str) -> None:
        self._part, self._anchors, self._author = part, anchors, author
        self._ids = count(1)
        self._pictures: dict[Picture, str] = {}

    def runs(self, runs: Runs, room: tuple[float, float] = FIGURE_SIZE) -> str:
        """`room` is the most that a picture may take, in points."""
        return "".join(self.bookmarked(run.anchor, self._linked(run, room)) for run in runs)

    def tracked(self, change: Change, content: str = "") -> str:
        """Without content, it is the mark that a paragraph or a row has in its properties."""
        if not (tag := _TRACKED.get(change)):
            return content
        return f'<{tag} w:id="{next(self._ids)}" w:author={attribute(self._author)}>{content}</{tag}>'

    def bookmarked(self, anchor: str, content: str) -> str:
        if not (name := self._anchors.place(anchor, only_if_linked=True)):
            return content
        number = next(self._ids)
        return f'<w:bookmarkStart w:id="{number}" w:name="{bookmark(name)}"/>{content}<w:bookmarkEnd w:id="{number}"/>'

    def _linked(self, run: Run, room: tuple[float, float]) -> str:
        link = "" if run.look == "id" else self._anchors.link(run)
        xml = self._run(run, room, is_link=bool(link))
        # Word tracks no change to a hyperlink element itself, so one that is added or removed is only text here.
        if not link or run.change:
            return self.tracked(run.change, xml)
        if link[0] == "#":
            return f'<w:hyperlink w:anchor="{bookmark(link[1:])}">{xml}</w:hyperlink>'
        relation = self._part.relate_to(link, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
        return f'<w:hyperlink r:id="{relation}">{xml}</w:hyperlink>'

    def _run(self, run: Run, room: tuple[float, float], *, is_link: bool) -> str:
        style = _STYLES.get(run.look) or ("Hyperlink" if is_link else "")
        properties = f'<w:rStyle w:val="{style}"/>' * bool(style) + "<w:b/>" * run.is_bold + "<w:i/>" * run.is_italic
        if picture := run.picture:
            content = drawing(self._relation(picture), next(self._ids), run.text, *printed_size(picture, *room))
        else:
            content = text_xml(run.text, is_deleted=run.change == "removed")
        return f"<w:r>{properties and f'<w:rPr>{properties}</w:rPr>'}{content}</w:r>"

    def _relation(self, picture: Picture) -> str:
        if picture not in self._pictures:
            name = PackURI(f"/word/media/image{len(self._pictures) + 1}.{picture.format}")
            image = PackagePart(name, f"image/{picture.format}", picture.data, self._part.package)
            self._pictures[picture] = self._part.relate_to(image, RELATIONSHIP_TYPE.IMAGE)
        return self._pictures[picture]


def bookmark(anchor: str) -> str:
    """Word takes at most 40 letters and digits, and hides a name that starts with an underscore."""
    return f"_Ref{hashlib.sha256(anchor.encode()).hexdigest()[:16]}"
