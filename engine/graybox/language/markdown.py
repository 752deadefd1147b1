"""Read the Markdown of a note or a section: CommonMark with tables, and without HTML."""

import re
import textwrap
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_inline import StateInline
    from markdown_it.tree import SyntaxTreeNode

_DEEPEST = 20
_OUTSIDE_ADDRESS = re.compile(r"https?://[^/\s]|mailto:\S", re.IGNORECASE)
_OWN_NAME = re.compile(r"#?[\w*~./-]+")
_SEPARATORS = re.compile(r"(?<=[^\W_])\*+(?=[^\W_])")


class Link(NamedTuple):
    """To something of the guide's own: a place, a rule, a section or a picture."""

    name: str
    is_picture: bool


def markdown_tree(text: str) -> "SyntaxTreeNode":
    from markdown_it.tree import SyntaxTreeNode

    tokens = _parser().parse(text)
    if any(token.level >= _DEEPEST - 1 for token in tokens):  # the parser drops what is deeper, so show it as typed
        tokens = _parser().parse(textwrap.indent(text, " " * 4))
    return SyntaxTreeNode(tokens)


def is_outside(address: str) -> bool:
    return bool(_OUTSIDE_ADDRESS.match(address))


def link_of(node: "SyntaxTreeNode") -> Link | None:
    """None for a link that leads out of the guide, and for any node that is no link or picture."""
    if node.type == "image":
        return Link(unquote(str(node.attrs["src"])), True)
    if node.type == "link" and not is_outside(address := str(node.attrs["href"])):
        return Link(unquote(address).removeprefix("#"), False)
    return None


@lru_cache(maxsize=64)  # a preview checks the guide at each keystroke, and long sections are slow to parse
def links_in(text: str) -> tuple[Link, ...]:
    return tuple(filter(None, map(link_of, markdown_tree(text).walk())))


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    class Parser(MarkdownIt):
        def validateLink(self, url: str) -> bool:  # noqa: N802 - the library's name
            """What this refuses, such as a script, is printed as it was typed."""
            return is_outside(url) or bool(_OWN_NAME.fullmatch(url))

    parser = Parser("commonmark", {"html": False, "maxNesting": _DEEPEST}).enable("table")
    parser.inline.ruler.before("emphasis", "element_separators", _element_separators)
    return parser


def _element_separators(state: "StateInline", silent: bool) -> bool:
    """CommonMark would read "REF*12 and REF*45" as emphasis."""
    if not (found := _SEPARATORS.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.pending += found[0]
    state.pos = found.end()
    return True
