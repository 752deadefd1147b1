"""What a sentence needs to know of the guide that it is about."""

from collections.abc import Iterable
from typing import Literal, Protocol

from graybox.language import conditions as c


class Vocabulary(Protocol):
    """What the guide calls things, as seen from where the rule stands."""

    def own_element(self) -> str:
        """The element that a test without a subject is on."""

    def title(self, name: str) -> str:
        """Of a situation, a context key or a term."""

    def is_situation(self, name: str) -> bool: ...

    def value_titles(self, subject: c.Operand | None, values: Iterable[str]) -> list[str] | None:
        """Of a context key's values or a loop's situations. None if the values are codes."""

    def list_title(self, name: str) -> str: ...

    def format_title(self, name: str) -> str: ...

    def table_title(self, name: str) -> str: ...

    def column_title(self, lookup: c.Lookup) -> str: ...

    def holidays_title(self) -> str | None:
        """Of the days that the guide's holiday calendar holds, if it names one."""

    def noun(self, path: c.Path) -> Literal["element", "segment", "loop"]: ...

    def inside(self, operand: c.Operand) -> "Vocabulary":
        """As seen from within the segment or loop that it names or ranges over."""

    def syntax_note(self, code: str) -> str: ...
