"""A gray box's paragraphs as sentences, each of which either becomes a rule or is kept."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from graybox.importing.gray_boxes.sentences import Row, is_caption, split_rows, split_sentences, tidy
from graybox.importing.printed import Location, Paragraph

_CELL_BREAK = " | "


@dataclass(eq=False)
class Sentence:
    text: str
    at: Location
    label: str
    """Of its gray box."""
    row: Row
    is_rule: bool = False

    @property
    def words(self) -> str:
        return str(Row(self.row.label, self.text))


def sentences_of(paragraphs: list[Paragraph]) -> list[Sentence]:
    sentences: list[Sentence] = []
    for paragraph in _completed(list(_with_whole_tables(paragraphs))):
        at, label, rows = paragraph.at, paragraph.label, split_rows(paragraph.text)
        if _CELL_BREAK in paragraph.text:
            sentences.append(Sentence(tidy(paragraph.text), at, label, Row("", paragraph.text)))
            continue
        if any(not row.text for row in rows):
            # The labels have come apart from their words. They still count as rows, of which nothing is known.
            sentences.append(Sentence(tidy(paragraph.text), at, label, Row("", paragraph.text)))
            sentences += [Sentence("", at, label, row) for row in rows if row.label]
            continue
        for row in rows:
            sentences += [Sentence(text, at, label, row) for text in split_sentences(row.text)]
    return sentences


def _with_whole_tables(paragraphs: list[Paragraph]) -> Iterator[Paragraph]:
    """A table means nothing row by row, so it becomes one paragraph. Usage rows are not such a table."""

    def is_table_row(paragraph: Paragraph) -> bool:
        return "\t" in paragraph.text.strip() and not split_rows(tidy(paragraph.text))[0].label

    for is_table, group in groupby((each for each in paragraphs if tidy(each.text)), is_table_row):
        run = list(group)
        if is_table and len(run) > 1:
            yield replace(run[0], text="; ".join(tidy(each.text.strip().replace("\t", _CELL_BREAK)) for each in run))
        else:
            yield from (replace(each, text="\t".join(filter(None, map(tidy, each.text.split("\t"))))) for each in run)


def _completed(paragraphs: list[Paragraph]) -> Iterator[Paragraph]:
    """A paragraph that ends with a colon takes what it announces: a row's usage, or the fragments of a list."""
    waiting = paragraphs[::-1]
    while waiting:
        paragraph = waiting.pop()
        rows, announced = split_rows(paragraph.text), list[str]()
        while paragraph.text.endswith(":") and waiting and waiting[-1].label == paragraph.label:
            is_usage = len(rows) == 1 and rows[0].label and not announced and not split_rows(waiting[-1].text)[0].label
            if not is_usage and (rows[-1].label or not is_caption(waiting[-1].text)):
                break
            announced.append(waiting.pop().text)
        yield replace(paragraph, text=f"{paragraph.text} {'; '.join(announced)}".strip())
