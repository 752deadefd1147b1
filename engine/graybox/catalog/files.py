"""Guides that are files."""

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from graybox.errors import GrayboxError
from graybox.language import MAX_TEXT_LENGTH, refusal
from graybox.language import statements as s
from graybox.model import GuideText, Library
from graybox.x12 import DecodedText, TransactionSet, X12Input


def read_guide_file(path: Path, origin: str | None = None) -> GuideText:
    return GuideText(read_guide_text(path), origin or str(path))


def guide_files(folder: Path) -> list[Path]:
    """Without hidden ones, such as editors' locks and macOS's `._` files."""
    if not (paths := sorted(path for path in folder.glob("[!.]*.guide") if path.is_file())):
        raise GrayboxError(f"The folder {folder} holds no .guide file.")
    return paths


def read_guide_text(source: X12Input) -> str:
    """In any encoding that an X12 file may have. Stops reading just past the limit on a guide's length."""
    text = ""
    for chunk in DecodedText(source):
        text += chunk
        if len(text) > MAX_TEXT_LENGTH:
            break
    return text


class Folder:
    """A library in which `extends ID` first looks for `ID.guide` in a folder."""

    def __init__(self, folder: Path, installed: Library) -> None:
        self._folder = folder
        self._installed = installed

    def text_of(self, guide_id: str) -> GuideText:
        if not (path := self._folder / f"{guide_id[:200]}.guide").is_file():
            return self._installed.text_of(guide_id)
        text = read_guide_file(path)
        if text.heading.id.text != guide_id:
            raise refusal(text.heading.id.span, f'this file is named for "{guide_id}", but holds another guide.')
        return text

    def additions(self, text: GuideText) -> Iterable[Sequence[s.Statement]]:
        return self._installed.additions(text)

    def transaction_set(self, set_id: str, version: str) -> TransactionSet:
        return self._installed.transaction_set(set_id, version)

    def function_names(self) -> Collection[str]:
        return self._installed.function_names()
