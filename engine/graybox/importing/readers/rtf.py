"""Read an RTF file as it would be with its tracked changes accepted. Hidden and struck-out text is left out.

Libraries for RTF give only its text. The layouts also need each cell's position, shading and borders, so the few
control words that set those are followed here, and all others are passed over.
"""

import codecs
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace

from graybox.importing.errors import DocumentError
from graybox.importing.limits import Progress
from graybox.importing.readers.rows import Document
from graybox.importing.readers.word import (
    DEEPEST_TABLE,
    TWIPS_IN_A_POINT,
    Block,
    TableCell,
    TableRow,
    WordParagraph,
    is_shade,
    rows_of,
)

_TOKEN = re.compile(rb"\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|([^\\{}\r\n]+)", re.DOTALL)
_DEEPEST_GROUP = 500
_CHARACTERS = {
    "tab": "\t", "line": "\n", "emdash": "—", "endash": "\u2013", "bullet": "•", "emspace": " ", "enspace": " ",
    "lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”",
    "~": " ", "_": "-", "\\": "\\", "{": "{", "}": "}",
}  # fmt: skip
# Groups that are not the document's text. Any group that starts with \* is such a one too.
_SKIPPED = {
    "fonttbl", "stylesheet", "info", "pict", "object", "fldinst", "footnote", "listtext", "pntext", "nonesttables",
    "shprslt", "xe", "tc",
}  # fmt: skip
_MARGINS = {"header", "headerl", "headerr", "headerf", "footer", "footerl", "footerr", "footerf"}
_HIDING = {"deleted", "v", "strike", "striked"}


@dataclass
class _Group:
    """The formatting in force, which a closing brace restores."""

    destination: str = "body"
    bold: bool = False
    hidden_by: frozenset[str] = frozenset()
    # How many characters follow each \u, for programs that do not know Unicode.
    fallback_length: int = 1
    table_depth: int = 0
    indent: float = 0
    first_line_indent: float = 0
    tab_stops: tuple[tuple[float, bool], ...] = ()
    shaded: bool = False


@dataclass
class _Table:
    """The row that is being read, at one depth of nesting."""

    left: float = 0
    definitions: list[TableCell] = field(default_factory=list)
    next_definition: TableCell = field(default_factory=TableCell)
    contents: list[list[Block]] = field(default_factory=list)


def read_rtf(data: bytes, progress: Progress) -> Document:
    reader = _Reader()
    reader.read(data)
    progress(1, 1)
    return Document(rows_of(reader.blocks[0]), reader.margin.split("\n"))


class _Reader:
    def __init__(self) -> None:
        # By depth: the document's own blocks, then those of the open cell of each table.
        self.blocks: defaultdict[int, list[Block]] = defaultdict(list)
        self.margin = ""
        self._tables: defaultdict[int, _Table] = defaultdict(_Table)
        self._group = _Group()
        self._encoding = "cp1252"
        self._colours: list[tuple[int, int, int]] = []
        self._colour: dict[str, int] = {}
        self._pieces: list[str] = []
        self._all_bold = True
        self._fallback_left = 0
        self._right_tab = False
        self._border = ""

    def read(self, data: bytes) -> None:
        outer: list[_Group] = []
        position = 0
        while token := _TOKEN.search(data, position):
            position = token.end()
            word, number, byte, symbol, brace, text = token.groups()
            if brace == b"{":
                outer.append(self._group)
                self._group = replace(self._group)
                if len(outer) > _DEEPEST_GROUP:
                    break
            elif brace:
                if len(outer) == 1:
                    self._end_paragraph()
                    return
                self._group, self._fallback_left = outer.pop(), 0
            elif word == b"bin":
                position += max(int(number or 0), 0)
            elif self._group.destination == "skipped":
                continue
            elif word or symbol:
                self._control((word or symbol).decode("latin-1"), int(number) if number else None)
            else:
                raw = text or bytes([int(byte, 16)])
                skipped = min(self._fallback_left, len(raw))
                self._fallback_left -= skipped
                self._write(raw[skipped:].decode(self._encoding, "replace"))
        raise DocumentError("The RTF file is damaged or incomplete. Open it in Word, and save it again.")

    def _write(self, text: str) -> None:
        group = self._group
        if group.destination == "colours":
            for _ in range(text.count(";")):
                red, green, blue = (self._colour.pop(name, 255) for name in ("red", "green", "blue"))
                self._colours.append((red, green, blue))
        elif group.destination == "margin":
            self.margin += text
        elif not group.hidden_by:
            self._pieces.append(text)
            self._all_bold &= group.bold or not text.strip()

    def _control(self, word: str, number: int | None) -> None:
        group = self._group
        if group.destination == "optional":
            group.destination = "nested row" if word == "nesttableprops" else "skipped"
        elif word == "*" and group.destination != "margin":
            group.destination = "optional"
        elif word in _SKIPPED or word == "*":
            group.destination = "skipped"
        elif word in _MARGINS or word == "colortbl":
            group.destination = "margin" if word in _MARGINS else "colours"
        elif word in _CHARACTERS:
            self._write(_CHARACTERS[word])
        elif group.destination == "margin":
            self.margin += "\n" if word in ("par", "cell") else ""
        elif word in ("par", "sect", "\n", "\r"):
            if "deleted" not in group.hidden_by:
                self._end_paragraph()
        else:
            self._character_format(word, number)
            self._paragraph_format(word, number or 0)
            self._table_format(word, number or 0)

    def _character_format(self, word: str, number: int | None) -> None:
        group = self._group
        if word == "u" and number is not None:
            self._write(chr(number % 0x10000))
            self._fallback_left = group.fallback_length
        elif word == "uc":
            group.fallback_length = max(number or 0, 0)
        elif word == "b":
            group.bold = number != 0
        elif word in _HIDING:
            group.hidden_by = group.hidden_by - {word} if number == 0 else group.hidden_by | {word}
        elif word == "plain":
            group.bold, group.hidden_by = False, frozenset()
        elif word in ("red", "green", "blue"):
            self._colour[word] = number or 0
        elif word == "ansicpg":
            with suppress(LookupError):
                self._encoding = codecs.lookup(f"cp{number}").name

    def _paragraph_format(self, word: str, number: int) -> None:
        group = self._group
        match word:
            case "pard":
                self._group = _Group(group.destination, group.bold, group.hidden_by, group.fallback_length)
            case "intbl":
                group.table_depth = group.table_depth or 1
            case "itap":
                group.table_depth = min(max(number, 0), DEEPEST_TABLE)
            case "li":
                group.indent = number / TWIPS_IN_A_POINT
            case "fi":
                group.first_line_indent = number / TWIPS_IN_A_POINT
            case "tqr":
                self._right_tab = True
            case "tx":
                group.tab_stops = (*group.tab_stops[-63:], (number / TWIPS_IN_A_POINT, self._right_tab))
                self._right_tab = False
            case "shading":
                group.shaded |= number > 0
            case "cbpat":
                group.shaded |= self._is_shade(number)

    def _table_format(self, word: str, number: int) -> None:
        nested = word.startswith("nest") or self._group.destination == "nested row"
        depth = max(self._group.table_depth, 2) if nested else 1
        table = self._tables[depth]
        cell = table.next_definition
        match word:
            case "trowd":
                table.left, table.definitions, table.next_definition = 0, [], TableCell()
            case "trleft":
                table.left = number / TWIPS_IN_A_POINT
            case "clshdng":
                cell.shaded |= number > 0
            case "clcbpat":
                cell.shaded |= self._is_shade(number)
            case "cellx":
                cell.left = table.definitions[-1].right if table.definitions else table.left
                cell.right = number / TWIPS_IN_A_POINT
                table.definitions.append(cell)
                table.next_definition = TableCell()
            case "cell" | "nestcell":
                self._end_paragraph(depth)
                table.contents.append(self.blocks.pop(depth))
            case "row" | "nestrow":
                self._end_row(table, depth)
            case "brdrs" | "brdrth" | "brdrdb" | "brdrhair":
                cell.left_border |= self._border == "clbrdrl"
                cell.right_border |= self._border == "clbrdrr"
        self._border = word

    def _is_shade(self, colour: int) -> bool:
        return 0 <= colour < len(self._colours) and is_shade(self._colours[colour])

    def _end_paragraph(self, depth: int | None = None) -> None:
        group = self._group
        paragraph = WordParagraph(
            "".join(self._pieces), group.indent, group.first_line_indent, list(group.tab_stops), group.shaded
        )
        paragraph.bold = self._all_bold
        self.blocks[group.table_depth if depth is None else depth].append(paragraph)
        self._pieces, self._all_bold = [], True

    def _end_row(self, table: _Table, depth: int) -> None:
        cells: list[TableCell] = []
        for column, blocks in enumerate(table.contents):
            edge = cells[-1].right if cells else 0
            definition = table.definitions[column] if column < len(table.definitions) else TableCell(edge, edge + 72)
            cells.append(replace(definition, blocks=blocks))
        table.contents = []
        self.blocks[depth - 1].append(TableRow(cells))
