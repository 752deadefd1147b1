"""A redline: why a guide changes, what the changes come to, and each page that they touch, marked up."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from graybox.validation import Validator
from graybox_guides.documents.blocks import Part, paragraph, text
from graybox_guides.documents.changes import ChangeControlEntry, summarize, summary_blocks
from graybox_guides.documents.document import Document, build_document, cover_part
from graybox_guides.documents.tracking import tracked_part
from graybox_guides.documents.view import View

_LEFT_OUT = ("changes", "dictionary")
"""The redline has a summary of its own, and the dictionary only repeats the segments' pages."""


def build_redline(
    old: Validator,
    new: Validator,
    change_controls: tuple[ChangeControlEntry, ...] = (),
    *,
    status: str = "",
    watermark: str = "",
) -> Document:
    """`status` says how the two stand, and `watermark` is the newer one's."""
    summary = summarize(old.guide, new.guide, change_controls)
    before, after = build_document(old), build_document(new)
    olds, news = ([part for part in side.parts if part.anchor not in _LEFT_OUT] for side in (before, after))
    if old.guide.id == new.guide.id:
        with_history = old.guide.prose.revisions != new.guide.prose.revisions
        olds.insert(0, cover_part(View(old.guide), with_history=with_history))
        news.insert(0, cover_part(View(new.guide), with_history=with_history))
    else:  # an extension has neither its base's cover nor its examples, so it changed none of them
        olds = [part for part in olds if part.anchor != "examples"]
    pages = tuple(_changed(olds, news))
    lead = [paragraph("The pages that change follow, with new text underlined and old text struck out.")] * bool(pages)
    opening = Part(text("Summary of changes"), "changes", (*summary_blocks(summary), *lead))
    facts = {"Status": f"{status} This is a draft.".lstrip() if watermark == "DRAFT" else status, "Guide": after.id}
    return replace(
        after,
        subtitle=summary.heading,
        facts={name: value for name, value in facts.items() if value},
        watermark=watermark,
        parts=(opening, *pages),
        changes=summary,
        is_redline=True,
    )


def _changed(olds: Sequence[Part], news: Sequence[Part]) -> Iterator[Part]:
    """In the new order. What is removed stands after the part that it followed."""
    was, now = ({_key(part): part for part in side} for side in (olds, news))
    order = list(now)
    for previous, key in zip([None, *was], was, strict=False):
        if key not in now:
            order.insert(order.index(previous) + 1 if previous else 0, key)
    for key in order:
        old, new = was.get(key), now.get(key)
        inner = tuple(_changed(old.parts if old else (), new.parts if new else ()))
        if inner or not (old and new) or (old.title, old.blocks) != (new.title, new.blocks):
            yield replace(tracked_part(old, new), parts=inner)


def _key(part: Part) -> str:
    """An example's anchor is its number, which changes when another is put before it."""
    return f"example {part.title}" if part.kind == "example" else part.anchor
