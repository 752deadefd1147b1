"""What a layout is to the rest of the package: a way to find segment pages among the rows, and to read them."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, Protocol

from graybox.importing.layouts.element_rows import element_row
from graybox.importing.layouts.elements import starts_element
from graybox.importing.printed import Loop, Paragraph, Segment
from graybox.importing.readers import Row


@dataclass
class Page:
    """A segment's page, or in SpecBuilder a loop's. It may cover several sheets, or share one."""

    id: str
    # Indexes of rows: its first, the first after its head, and the first of whatever comes next.
    start: int
    body: int
    end: int = 0
    is_loop: bool = False


@dataclass
class LoopPage:
    loop: Loop
    # The first segment's position, and the labels of the loops directly within it, each with its position.
    position: str
    inner: list[tuple[str, str]]


class Layout(Protocol):
    name: Literal["EDISIM", "SpecBuilder"]

    def find_pages(self) -> list[Page]: ...

    def read_page(self, page: Page, warnings: list[Paragraph]) -> Segment | LoopPage: ...

    def ends_page(self, row: Row, last_element: Row, reference_left: float) -> bool:
        """Whether this row, which comes after a guide's last element, is no longer part of its page."""


def id_by_elements(rows: list[Row], printed: str) -> str:
    """The id that the page's element rows give, if its head is damaged or names another segment."""
    ids = Counter(
        found.segment
        for row in rows
        if (found := element_row(row)) and found.segment and starts_element(row, found.segment)
    )
    return printed if printed in ids or not ids else ids.most_common(1)[0][0]
