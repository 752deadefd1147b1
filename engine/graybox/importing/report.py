"""The report of an import, as Markdown: what was read, what is left to do, and what the document gets wrong."""

from collections.abc import Iterable, Iterator

from graybox.importing.drafting.draft import Draft
from graybox.importing.gray_boxes.sentences import tidy
from graybox.importing.importer import Imported
from graybox.importing.review import OpenItem
from graybox.language import counted, listing


def report_text(imported: Imported) -> str:
    lines = [f"# Import of {tidy(imported.name)}"]
    for draft in imported.drafts:
        lines += ["", *_draft(draft)]
    return "\n".join(line.replace("<", "\\<").replace("](", "]\\(") for line in lines) + "\n"


def summary(draft: Draft) -> str:
    """As in "34 segments, 102 elements, 61 codes and 18 rules"."""
    return listing((counted(count, name[:-1]) for name, count in draft.counts.items() if count), "and")


def _draft(draft: Draft) -> Iterator[str]:
    yield f"## {draft.id}.guide: {draft.title}"
    yield ""
    yield f"An X12 {draft.x12} {draft.set}, read as {draft.layout}: {summary(draft)}."
    situations = [item for item in draft.open_items if item.kind == "situation"]
    notes = [item for item in draft.open_items if item.kind == "note"]
    parts: list[tuple[str, str, list[str]]] = [
        ("Where the document contradicts itself", "", [*map(str, draft.contradictions)]),
        ("What was damaged, assumed or left out", "", [*map(str, draft.warnings)]),
        ("Situations to define", "Their rules are unchecked until each has a condition.", _items(situations)),
        (
            "Sentences that may be rules",
            "Nothing checks these yet.",
            _items(item for item in notes if not item.is_description),
        ),
        (
            "Sentences that seem only to describe",
            "These are open too, until they are kept as notes.",
            _items(item for item in notes if item.is_description),
        ),
        ("Rules that were made", "Hold each against the document's words.", [*map(str, draft.rules)]),
    ]
    for heading, introduction, entries in parts:
        yield from ("", f"### {heading} ({len(entries):,})")
        if entries:
            yield from ("", introduction) if introduction else ()
            yield from ("", *(f"- {entry}" for entry in entries))


def _items(items: Iterable[OpenItem]) -> list[str]:
    return [
        f"{str(item.at).capitalize()}, " * bool(item.at)
        + f"{item.where}: “{item.words}”"
        + f" Perhaps: `{item.suggestion}`" * bool(item.suggestion)
        for item in items
    ]
