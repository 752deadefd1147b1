"""Where a statement stands in the document that it was imported from: a comment such as `# page 12` or `# line 914`."""

import re

from graybox.language.statements import Statement

_CITATION = re.compile(r"(page|line) ([0-9]{1,9})")


def citation_of(statement: Statement) -> tuple[str, int] | None:
    """The word "page" or "line", and its number."""
    found = _CITATION.fullmatch(statement.comments[-1]) if statement.comments else None
    return (found[1], int(found[2])) if found else None
