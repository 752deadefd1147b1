"""Find where sentences stand on a PDF's pages, so that a page's picture can show them marked."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import closing
from difflib import SequenceMatcher
from typing import TYPE_CHECKING, NamedTuple

from graybox.importing.isolation import run_isolated
from graybox.importing.limits import Progress

if TYPE_CHECKING:
    from pypdfium2 import PdfPage

_MOST_PLACES = 10
_LEAST_SHARE = 0.5
_SCALE = 10_000


class Highlight(NamedTuple):
    """A piece of one line. Each measure is in percent of the page, from its top left corner."""

    left: float
    top: float
    width: float
    height: float


Highlights = dict[int, dict[str, list[Highlight]]]


def find_highlights(data: bytes, sentences: Mapping[int, Collection[str]]) -> Highlights:
    """By page and sentence, as they were asked for. In a child process, since the file is untrusted."""
    return run_isolated(_find_highlights, data, sentences)


def _find_highlights(data: bytes, sentences: Mapping[int, Collection[str]], progress: Progress) -> Highlights:
    from graybox.importing.readers.pdf import opened

    found: Highlights = {}
    with opened(data) as pdf:
        for number in (number for number in sentences if 1 <= number <= len(pdf)):
            with closing(pdf[number - 1]) as page:
                found[number] = _on_page(page, sentences[number])
    return found


def _on_page(page: "PdfPage", sentences: Collection[str]) -> dict[str, list[Highlight]]:
    """Only letters and digits are compared, since wrapping and tidying change the rest."""
    from pypdfium2 import PdfPosConv
    from pypdfium2.raw import FPDFText_GetUnicode

    to_picture = PdfPosConv(page, (0, 0, _SCALE, _SCALE, 0)).to_bitmap

    def highlight(left: float, bottom: float, right: float, top: float) -> Highlight:
        corners = to_picture(left, top), to_picture(right, bottom)
        (x, far_x), (y, far_y) = map(sorted, zip(*corners, strict=True))  # the page may be turned
        return Highlight(*(100 * length / _SCALE for length in (x, y, far_x - x, far_y - y)))

    found: dict[str, list[Highlight]] = {sentence: [] for sentence in sentences}
    with closing(page.get_textpage()) as text:
        characters = [chr(FPDFText_GetUnicode(text, index) & 0xFFFF) for index in range(text.count_chars())]
        indexes = [index for index, character in enumerate(characters) if character.isalnum()]
        letters = "".join(characters[index] for index in indexes)
        for sentence, highlights in found.items():
            for start, size in _matches("".join(filter(str.isalnum, sentence)), letters):
                first, last = indexes[start], indexes[start + size - 1]
                highlights += (highlight(*text.get_rect(n)) for n in range(text.count_rects(first, last - first + 1)))
    return found


def _matches(wanted: str, letters: str) -> Iterator[tuple[int, int]]:
    """Each start and size. A sentence that was given a label, or that runs over the page, is found by most of it."""
    if wanted not in letters:
        longest = SequenceMatcher(None, wanted, letters, autojunk=False).find_longest_match()
        wanted = wanted[longest.a : longest.a + longest.size] if longest.size >= _LEAST_SHARE * len(wanted) else ""
    start = -1
    for _ in range(_MOST_PLACES):
        if not wanted or (start := letters.find(wanted, start + 1)) < 0:
            return
        yield start, len(wanted)
