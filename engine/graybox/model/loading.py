"""From text to a checked Guide. Plugins, files and drafts all load here; they differ only in their `Library`."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Protocol

from graybox.errors import GrayboxError
from graybox.language import GuideError, Mistake, refusal
from graybox.language import statements as s
from graybox.model import assembly
from graybox.model.assembly import only
from graybox.model.calendars import read_calendar
from graybox.model.guide import Guide
from graybox.model.merging import Merger
from graybox.model.prose import prose_of
from graybox.model.text import GuideText
from graybox.model.typecheck import check_types
from graybox.x12 import TransactionSet

MAX_BASES = 10


class Library(Protocol):
    """Whatever a guide refers to outside its own text."""

    def text_of(self, guide_id: str) -> GuideText:
        """Raises GrayboxError if there is no such guide or library."""

    def additions(self, text: GuideText) -> Iterable[Sequence[s.Statement]]:
        """What plugins lay over that text. A copy of an installed guide gets nothing, since it is exported whole."""

    def transaction_set(self, set_id: str, version: str) -> TransactionSet: ...

    def function_names(self) -> Collection[str]: ...


def lineage(text: GuideText, library: Library) -> list[GuideText]:
    """The text and all that it extends, furthest base first."""
    texts, enclosed = [text], {base.heading.id.text: base for base in text.enclosed}
    while extends := texts[0].setting("extends"):
        ids = [known.heading.id.text for known in reversed(texts)]
        if extends.value.text in ids:
            circle = " extends ".join([*ids, extends.value.text])
            raise refusal(extends.span, f"these guides extend each other in a circle: {circle}.")
        if len(texts) > MAX_BASES:
            raise refusal(extends.span, f"a guide can stand on at most {MAX_BASES} bases.")
        try:
            texts.insert(0, enclosed.get(extends.value.text) or library.text_of(extends.value.text))
        except GuideError:
            raise
        except GrayboxError as error:
            raise refusal(extends.value.span, f"this base cannot be loaded. {error}") from None
    return texts


def inherited_setting(texts: Sequence[GuideText], key: str) -> str | None:
    return next((setting.value.text for text in reversed(texts) if (setting := text.setting(key))), None)


def standard_of(texts: Sequence[GuideText], library: Library) -> TransactionSet:
    declared = [standard for text in texts for standard in only(s.Standard, text.heading.children)]
    if not declared:
        raise refusal(
            texts[-1].heading.span, 'say what the guide covers, under this line: "transaction 814 in X12 004010".'
        )
    try:
        known = library.transaction_set(declared[-1].set_id, declared[-1].version)
    except GrayboxError as error:
        raise refusal(declared[-1].span, f"this cannot be used. {error}") from None
    for each in (each for each in declared if each.set_id == known.id and (each.name or each.functional_group)):
        group = each.functional_group or known.functional_group
        known = replace(known, name=each.name or known.name, functional_group=group)
    return known


def load_guide(text: GuideText, library: Library, *, may_be_library: bool = False) -> Guide:
    """Raises GuideError, listing all that is wrong at the first stage where anything is."""
    heading = text.heading
    if heading.kind != "guide" and not (may_be_library and heading.kind == "library"):
        raise refusal(heading.span, f'this text starts with "{heading.kind}", so it is not a guide to validate with.')
    texts = lineage(text, library)
    for stranger in (base for base in text.enclosed if base not in texts):
        raise refusal(stranger.heading.span, "a file holds one guide, and after it only the guides that it extends.")
    return load_lineage(texts, library)


def load_lineage(texts: Sequence[GuideText], library: Library) -> Guide:
    """The last of these texts, laid over those before it."""
    heading, standard = texts[-1].heading, standard_of(texts, library)
    mistakes: list[Mistake] = []
    merger = Merger(_layers(texts, library), mistakes)
    statements = merger.merged()
    context_keys = assembly.context_keys(statements, mistakes)
    structure = assembly.StructureBuilder(standard, statements, heading.span, mistakes)
    calendar = next(filter(None, (text.setting("holiday calendar") for text in reversed(texts))), None)
    guide = Guide(
        id=heading.id.text,
        title=heading.title or heading.id.text,
        version=inherited_setting(texts, "version") or "",
        market=inherited_setting(texts, "market"),
        source=inherited_setting(texts, "source"),
        notice=inherited_setting(texts, "notice"),
        calendar=read_calendar(calendar.value, mistakes) if calendar else None,
        bases=tuple(base.heading.id.text for base in texts[:-1]),
        standard=structure.standard,
        root=(root := structure.root()),
        removed_labels=frozenset(merger.labels - {node.label for node in root.walk()}),
        context_keys=context_keys,
        code_lists=assembly.code_lists(statements),
        tables=assembly.tables(statements, mistakes),
        formats={named.name.text: named for named in only(s.Format, statements)},
        examples=tuple(assembly.examples(statements, context_keys, mistakes)),
        request_kind=next(iter(only(s.RequestKind, statements)), None),
        reject_draft=next(iter(only(s.RejectDraft, statements)), None),
        prose=prose_of(texts, statements, mistakes),
    )
    if mistakes := mistakes or check_types(guide, library.function_names()):
        raise GuideError(mistakes)
    return guide


def _layers(texts: Sequence[GuideText], library: Library) -> list[Sequence[s.Statement]]:
    layers: list[Sequence[s.Statement]] = []
    for text in texts:
        own = [text.body, *library.additions(text)]
        # A base's whole transactions prove the base, and may well break its extension.
        layers += own if text is texts[-1] else [[x for x in layer if not isinstance(x, s.Example)] for layer in own]
    return layers
