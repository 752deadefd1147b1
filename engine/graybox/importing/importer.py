"""Import a document: read its guides, and write a draft of each."""

import re
from dataclasses import dataclass
from pathlib import PurePath

from graybox.importing.drafting.draft import Draft, write_draft
from graybox.importing.errors import DocumentError
from graybox.importing.gray_boxes.sentences import slug
from graybox.importing.isolation import run_isolated
from graybox.importing.limits import Progress, no_progress
from graybox.importing.printed import PrintedGuide
from graybox.importing.sef import is_sef, read_sef


@dataclass(frozen=True)
class Imported:
    """`name` is the document's file name. There is at least one draft."""

    name: str
    drafts: tuple[Draft, ...]

    @property
    def id(self) -> str:
        """A name for the document that is safe in a path."""
        return _name_from(PurePath(self.name).stem) or "import"


def import_document(data: bytes, name: str, progress: Progress | None = None) -> Imported:
    """In a child process, within the limits on time and memory. A DocumentError says why there is no draft."""
    return run_isolated(import_here, data, name, progress=progress)


def import_here(data: bytes, name: str, progress: Progress = no_progress) -> Imported:
    """In this process. Of a hundred steps of progress, reading takes the first seventy."""
    if is_sef(data):
        guides = read_sef(data)
    else:
        from graybox.importing.documents import read_guides  # SEF needs none of the readers' libraries

        guides = read_guides(data, lambda done, total: progress(70 * done // max(total, 1), 100))
    return drafts_of(guides, name, lambda done, total: progress(70 + 30 * done // total, 100))


def drafts_of(guides: list[PrintedGuide], name: str, progress: Progress = no_progress) -> Imported:
    drafts: list[Draft] = []
    for guide in guides:
        if not re.fullmatch("[0-9]{3}", guide.set):
            raise DocumentError(f"The guide that starts on {guide.at} does not say which transaction set it is for.")
        guide_id = _guide_id(guide, name if len(guides) == 1 else "", {draft.id for draft in drafts})
        drafts.append(write_draft(guide, guide_id, name))
        progress(len(drafts), len(guides))
    return Imported(name, tuple(drafts))


def _guide_id(guide: PrintedGuide, file_name: str, taken: set[str]) -> str:
    base = _name_from(PurePath(file_name).stem) or _name_from(guide.title) or f"guide-{guide.set}"
    return next(name for n in range(1, len(taken) + 2) if (name := base + f"-{n}" * (n > 1)) not in taken)


def _name_from(words: str) -> str:
    """A name starts with a letter, so a leading "814" goes to the end."""
    return slug(re.sub(r"^\W*([0-9][0-9_]*)[\W_]+(.*[A-Za-z].*)", r"\2 \1", words[:200]), most_words=12)
