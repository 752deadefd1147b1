"""Read a guide's layout: which lines make one statement, what is indented under it, and its comments."""

import re
from dataclasses import dataclass, field

from graybox.language.mistakes import Span, refusal

MAX_TEXT_LENGTH = 2_000_000
MAX_STATEMENT_LENGTH = 10_000
MAX_INDENTS = 12

_BLANKS = " \t\xa0"
_TAB_WIDTH = 4
_LINE_BREAK = re.compile(r"\r\n|\r|\n")
# Lines under these are statements of their own. Lines under any other statement continue it.
_OPENS_BLOCK = re.compile(
    r"(?:(?:guide|library|amend|context|codes?|table|column|part|loop|segment|example|reject\s+draft|for\s+each)"
    r"(?![\w-])"
    r"|[A-Z][A-Z0-9]{1,2}[0-9]{2}(?:-[0-9]{2})?\s*(?:[\"“”,#\[]|$))",
    re.IGNORECASE,
)
_X12_EXAMPLE = re.compile(r"(?i:example)\s+(?=[A-Z][A-Z0-9]{1,2}[*~])")
_X12_SEGMENT = re.compile(r"[A-Z][A-Z0-9]{1,2}[*~]")
_TAKES_BODY = re.compile(r"(?:\w+\s+)?note(?![\w-])|(?:closing\s+)?section\s|picture\s", re.IGNORECASE)
_STRING_OR_COMMENT = re.compile(r'"[^"]*+"?|[“”][^“”"]*+[“”"]?|#[^\n]*')


@dataclass
class Entry:
    """One statement's text. Continuation lines keep their indentation, so that columns stay true.

    `body` holds the lines after it that start with ">", as they are written.
    """

    text: str
    line: int
    column: int
    indent: int
    comments: list[str]
    is_x12: bool = False
    children: "list[Entry]" = field(default_factory=list)
    body: list[str] = field(default_factory=list)

    @property
    def whole_text(self) -> str:
        return "\n".join([self.text, *self.body])

    @property
    def body_text(self) -> list[str]:
        """Each line of the body without its ">", and the space after that."""
        return [line.lstrip()[1:].removeprefix(" ") for line in self.body]

    def span(self, origin: str) -> Span:
        *earlier, last = self.whole_text.split("\n")
        end_column = len(last) + (1 if earlier else self.column)
        return Span(origin, self.line, self.column, self.line + len(earlier), end_column)


def lines_of(text: str) -> list[str]:
    """The lines that spans count."""
    return _LINE_BREAK.split(text.removeprefix("\ufeff"))


def read_outline(text: str, origin: str, *, only_first: bool = False) -> tuple[list[Entry], list[str]]:
    """The outermost statements, and any comments after the last."""
    if len(text) > MAX_TEXT_LENGTH:
        raise refusal(Span(origin), f"this text is longer than {MAX_TEXT_LENGTH:,} characters, the limit for a guide.")
    root = Entry("guide", 0, 0, -1, [])
    open_entries = [root]
    comments: list[str] = []
    for number, line in enumerate(lines_of(text.rstrip("\x00\x1a")), start=1):
        content = line.strip()
        if not content:
            continue
        column = line.index(content[0]) + 1
        indent = len(line[: column - 1].expandtabs(_TAB_WIDTH))
        last = open_entries[-1]
        continues = indent > last.indent and not last.is_x12 and not _OPENS_BLOCK.match(last.text)
        if continues and (last.body or (content[0] == ">" and _takes_body(last))):
            if content[0] != ">":
                raise refusal(Span(origin, number, column), 'start this line with ">", like those above it.')
            last.body += [""] * (number - last.line - last.text.count("\n") - len(last.body) - 1) + [line.rstrip()]
        elif continues:
            last.text += "\n" * (number - last.line - last.text.count("\n")) + line.rstrip()
            _check_length(last, origin)
        elif content.startswith("#"):
            comments.append(content[1:].strip())
        else:
            while indent <= open_entries[-1].indent:
                open_entries.pop()
            if only_first and root.children and len(open_entries) == 1:
                break
            entry = Entry(content, number, column, indent, comments)
            _attach(entry, open_entries, origin)
            comments = []
    _lift_comments(root.children)
    return root.children, comments


def _takes_body(entry: Entry) -> bool:
    """Not while it has an open quotation mark, after which ">" is just text."""
    return bool(_TAKES_BODY.match(entry.text)) and not any(
        found[0] != "#" and (len(found) == 1 or found[-1] not in '"“”' or (found[0] == '"' != found[-1]))
        for found in _STRING_OR_COMMENT.findall(entry.text)
    )


def _attach(entry: Entry, open_entries: list[Entry], origin: str) -> None:
    parent = open_entries[-1]
    in_example = parent.text[:7].lower() == "example"
    entry.is_x12 = bool(_X12_EXAMPLE.match(entry.text) or (in_example and _X12_SEGMENT.match(entry.text)))
    _check_length(entry, origin)
    if len(open_entries) > MAX_INDENTS:
        raise refusal(entry.span(origin), f"this line is nested more than {MAX_INDENTS} levels deep.")
    if parent.children and parent.children[-1].indent != entry.indent:
        advice = f"this line's indentation matches no line above it. Line it up with line {parent.children[-1].line}."
        raise refusal(entry.span(origin), advice)
    parent.children.append(entry)
    open_entries.append(entry)


def _check_length(entry: Entry, origin: str) -> None:
    if len(entry.text) > MAX_STATEMENT_LENGTH:
        raise refusal(entry.span(origin), f"this statement is longer than {MAX_STATEMENT_LENGTH:,} characters.")


def _lift_comments(entries: list[Entry]) -> None:
    """Move comments that end a line to the statement's own, leaving blanks in their place."""
    for entry in entries:
        if "#" in entry.text and not entry.is_x12:
            for match in _STRING_OR_COMMENT.finditer(entry.text):
                if match[0].startswith("#"):
                    entry.comments.append(match[0][1:].strip())
                    entry.text = entry.text[: match.start()] + " " * len(match[0]) + entry.text[match.end() :]
        _lift_comments(entry.children)
