"""Find links in a guide's Markdown that lead nowhere."""

from collections.abc import Iterator
from functools import cache

from graybox.analysis.lint.problem import Problem
from graybox.errors import suggestion
from graybox.language import MOST_MISTAKES, links_in
from graybox.language import statements as s
from graybox.model import Guide, link_targets


def link_problems(guide: Guide) -> Iterator[Problem]:
    targets = cache(lambda: link_targets(guide))
    count = 0
    for statement in dict.fromkeys(_with_markdown(guide.root.statement)):
        for name, is_picture in dict.fromkeys(links_in(statement.text)):
            known = guide.prose.pictures if is_picture else targets()
            if name.replace("~", "*") not in known and (count := count + 1) <= MOST_MISTAKES:
                wanted = "picture" if is_picture else "segment, element, rule or section"
                advice = f'this text links to "{name}", but the guide has no such {wanted}.'
                yield Problem(statement.span, advice + suggestion(name, known, most_listed=0), "link", "warning")


def _with_markdown(statement: s.Statement) -> Iterator[s.Note | s.Section]:
    if isinstance(statement, s.Section) or (isinstance(statement, s.Note) and statement.is_markdown):
        yield statement
    for child in statement.children:
        yield from _with_markdown(child)
