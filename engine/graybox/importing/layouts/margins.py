"""Drop running heads and feet: the rows that come again and again at the top or bottom of the pages."""

import re
from collections import defaultdict
from collections.abc import Callable
from itertools import groupby
from statistics import median

from graybox.importing.readers import Row

# How far from a page's edge they may be: in rows, and as a share of the page.
_MOST_ROWS = 5
_MARGIN, _OUTER_MARGIN = 0.17, 0.08
_DRIFT = 0.025
# In pages. Each part of a document may have heads of its own.
_SHORTEST_STRETCH = 16
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}"
# All that gives a foot away in text that has lost its page breaks.
_PAGE_NUMBER = re.compile(rf"Page \d+(?: of \d+)?|\d{{1,3}} {_MONTH} \d{{4}}|{_MONTH} \d{{4}} \d{{1,3}}")


def without_margins(rows: list[Row], is_content: Callable[[Row], bool]) -> tuple[list[Row], list[str]]:
    """The other rows, and the texts of those dropped.

    Segment pages all start alike too, so `is_content` names the rows that belong to the layout.
    """
    pages = [list(page) for number, page in groupby(rows, lambda row: row.page) if number]
    dropped = {id(row) for row in rows if not row.page and _PAGE_NUMBER.fullmatch(row.text)}
    for from_edge in (pages, [page[::-1] for page in pages]):
        edges = [_edge(page, is_content) for page in from_edge]
        running = _running_cells(edges)
        for edge in edges:
            dropped.update(map(id, _margin(edge, running)))
    return [row for row in rows if id(row) not in dropped], [row.text for row in rows if id(row) in dropped]


def _margin(edge: list[Row], running: dict[str, float]) -> list[Row]:
    """From the edge inwards, up to the last running row. Only very near the edge may one that differs come between."""
    length = 0
    for number, row in enumerate(edge, 1):
        if _is_running(row, running):
            length = number
        elif row.depth is None or _OUTER_MARGIN < row.depth < 1 - _OUTER_MARGIN:
            break
    return edge[:length]


def _edge(page: list[Row], is_content: Callable[[Row], bool]) -> list[Row]:
    edge: list[Row] = []
    for row in page[:_MOST_ROWS]:
        if is_content(row) or (row.shaded and edge) or (row.depth is not None and _MARGIN < row.depth < 1 - _MARGIN):
            break
        edge.append(row)
    return edge


def _pattern(text: str) -> str:
    return re.sub(r"\d+", "#", text)


def _running_cells(edges: list[list[Row]]) -> dict[str, float]:
    """The texts that most pages of some stretch have, each with how far down the page it is."""
    seen: defaultdict[str, dict[int, float]] = defaultdict(dict)
    for page, edge in enumerate(edges):
        for row in edge:
            for cell in row.cells:
                seen[_pattern(cell.text)].setdefault(page, row.depth or 0)
    running = {}
    for pattern, depths in seen.items():
        usual = median(depths.values())
        pages = [page for page, depth in depths.items() if abs(depth - usual) < _DRIFT]
        # Odd and even pages may differ, so half is most. In text, where depth is unknown, it takes more to be sure.
        share = 0.45 if usual else 0.8
        stretch = max(pages[-1] - pages[0] + 1, min(len(edges), _SHORTEST_STRETCH)) if pages else 1
        if len(pages) >= max(share * stretch, 2):
            running[pattern] = usual
    return running


def _is_running(row: Row, running: dict[str, float]) -> bool:
    """A head may also name its page's segment, so it is enough that half of the text comes again."""
    depth = row.depth or 0
    again = [cell for cell in row.cells if abs(running.get(_pattern(cell.text), 9) - depth) < _DRIFT]
    return sum(len(cell.text) for cell in again) >= min(sum(len(cell.text) for cell in row.cells) / 2, 16)
