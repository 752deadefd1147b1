"""From text to a checked Guide. Plugins, files and drafts all load here; they differ only in their `Library`."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from graybox.errors import GrayboxError
from graybox.guide import assembly
from graybox.guide.assembly import only
from graybox.guide.layout import layout_mistakes
from graybox.guide.merging import Merger
from graybox.guide.model import Guide
from graybox.guide.typecheck import type_mistakes
from graybox.language import statements as s
from graybox.language.mistakes import GuideError, Mistake, Span, refusal
from graybox.language.parser import parse
from graybox.x12.standard import TransactionSet

MAX_BASES = 10


@dataclass(frozen=True)
class GuideText:
    """`origin` is how messages name the text: a file's name, say."""

    text: str
    origin: str = ""

    @cached_property
    def heading(self) -> s.Heading:
        """Read without parsing the rest, so that guides can be listed cheaply."""
        statements = parse(self.text, self.origin, only_heading=True).statements
        if not statements or not isinstance(heading := statements[0], s.Heading):
            span = statements[0].span if statements else Span(self.origin)
            raise refusal(span, 'a guide starts with its id and title, as in: guide my-814 "My enrollment guide"')
        if mistakes := list(layout_mistakes(heading.children, heading)):
            raise GuideError(mistakes)
        return heading

    @cached_property
    def body(self) -> tuple[s.Statement, ...]:
        body = parse(self.text, self.origin).statements[1:]
        if mistakes := list(layout_mistakes(body)):
            raise GuideError(mistakes)
        return body

    def setting(self, key: str) -> s.Setting | None:
        return next((setting for setting in only(s.Setting, self.heading.children) if setting.key == key), None)


class Library(Protocol):
    """Whatever a guide refers to outside its own text."""

    def text_of(self, guide_id: str) -> GuideText:
        """Raises GrayboxError if there is no such guide or library."""

    def additions(self, guide_id: str) -> Iterable[Sequence[s.Statement]]:
        """What plugins lay over that guide."""

    def transaction_set(self, set_id: str, version: str) -> TransactionSet: ...

    def function_names(self) -> Collection[str]: ...


def lineage(text: GuideText, library: Library) -> list[GuideText]:
    """The text and all that it extends, furthest base first."""
    texts = [text]
    while extends := texts[0].setting("extends"):
        ids = [known.heading.id.text for known in reversed(texts)]
        if extends.value.text in ids:
            circle = " extends ".join([*ids, extends.value.text])
            raise refusal(extends.span, f"these guides extend each other in a circle: {circle}.")
        if len(texts) > MAX_BASES:
            raise refusal(extends.span, f"a guide can stand on at most {MAX_BASES} bases.")
        try:
            texts.insert(0, library.text_of(extends.value.text))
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
        return library.transaction_set(declared[-1].set_id, declared[-1].version)
    except GrayboxError as error:
        raise refusal(declared[-1].span, f"this cannot be used. {error}") from None


def load_guide(text: GuideText, library: Library) -> Guide:
    """Raises GuideError, listing all that is wrong at the first stage where anything is."""
    heading = text.heading
    if heading.kind != "guide":
        raise refusal(heading.span, f'this text starts with "{heading.kind}", so it is not a guide to validate with.')
    texts = lineage(text, library)
    standard = standard_of(texts, library)
    mistakes: list[Mistake] = []
    statements = Merger(_layers(texts, library), mistakes).merged()
    context_keys = assembly.context_keys(statements, mistakes)
    guide = Guide(
        id=heading.id.text,
        title=heading.title or heading.id.text,
        version=inherited_setting(texts, "version") or "",
        market=inherited_setting(texts, "market"),
        source=inherited_setting(texts, "source"),
        bases=tuple(base.heading.id.text for base in texts[:-1]),
        standard=standard,
        root=assembly.StructureBuilder(standard, mistakes).root(statements, heading.span),
        context_keys=context_keys,
        code_lists=assembly.code_lists(statements),
        formats={named.name.text: named for named in only(s.Format, statements)},
        examples=tuple(assembly.examples(statements, context_keys, mistakes)),
        request_kind=next(iter(only(s.RequestKind, statements)), None),
    )
    if mistakes := mistakes or type_mistakes(guide, library.function_names()):
        raise GuideError(mistakes)
    return guide


def _layers(texts: Sequence[GuideText], library: Library) -> list[Sequence[s.Statement]]:
    layers: list[Sequence[s.Statement]] = []
    for text in texts:
        own = [text.body, *library.additions(text.heading.id.text)]
        # A base's whole transactions prove the base, and may well break its extension.
        layers += own if text is texts[-1] else [[x for x in layer if not isinstance(x, s.Example)] for layer in own]
    return layers
