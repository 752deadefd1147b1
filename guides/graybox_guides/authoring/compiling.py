"""Compile stored texts against the bases that they pin."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from graybox import GrayboxError, model
from graybox.analysis import Problem, check_guide, compile_problems, reject_guide_id
from graybox.catalog import Listing, installed_catalog, listing_of
from graybox.language import GuideError, Mistake, refusal
from graybox.language import statements as s
from graybox.model import GuideText, joined, load_guide
from graybox.validation import Validator
from graybox.x12 import TransactionSet
from graybox_guides.authoring.models import Guide, Version


class Compiled:
    """A text and its bases, which it is also the `Library` of. Each stage is worked out when first needed."""

    def __init__(self, guide_id: str, text: str, base: Version | None) -> None:
        self.text = GuideText(text)
        self.bases: dict[str, GuideText] = compiled(base).as_base(str(base)) if base else {}
        self._guide_id = guide_id
        self._checked: tuple[model.Guide | None, list[Problem]] | None = None

    def as_base(self, name: str) -> dict[str, GuideText]:
        texts = _named(self.text.text, name)
        return {**self.bases, **{text.heading.id.text: text for text in texts}}

    @cached_property
    def _outcome(self) -> model.Guide | GuideError:
        try:
            if (name := self.text.heading.id).text != self._guide_id:
                raise refusal(name.span, f'this guide\'s id is "{self._guide_id}". For another id, make a copy of it.')
            return load_guide(self.text, self, may_be_library=True)
        except GuideError as error:
            return error

    @property
    def mistakes(self) -> tuple[Mistake, ...]:
        return self._outcome.mistakes if isinstance(self._outcome, GuideError) else ()

    @property
    def guide(self) -> model.Guide:
        """Raises GuideError if there are mistakes."""
        if isinstance(self._outcome, GuideError):
            raise GuideError(self._outcome.mistakes)
        return self._outcome

    @cached_property
    def validator(self) -> Validator:
        return Validator(self.guide, installed_catalog().functions)

    def problems(self) -> list[Problem]:
        """Its mistakes or else all that `graybox check` finds, kept until the guide of its rejects changes."""
        if self.mistakes:
            return compile_problems(self.mistakes)
        name = reject_guide_id(self.guide)
        version = Version.objects.in_force().filter(guide_id=name).defer("text").first() if name else None
        reject_guide = compiled(version).guide if version and not compiled(version).mistakes else None
        if self._checked is None or self._checked[0] is not reject_guide:
            self._checked = reject_guide, check_guide(self.validator, self.text, self, reject_guide)
        return self._checked[1]

    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems() if problem.severity == "error"]

    @cached_property
    def listing(self) -> Listing:
        return listing_of(self.text, self)

    def download(self) -> str:
        """One file that the embedded engine loads with the same results."""
        return joined([self.text.text, *(base.own_text for base in reversed(self.bases.values()))])

    def text_of(self, guide_id: str) -> GuideText:
        if guide_id not in self.bases:
            raise GrayboxError(f'This site has no published guide "{guide_id[:100]}".')
        return self.bases[guide_id]

    def additions(self, text: GuideText) -> Sequence[Sequence[s.Statement]]:
        return ()  # a version's text holds its amendments, so that no plugin can change it later

    def transaction_set(self, set_id: str, version: str) -> TransactionSet:
        return installed_catalog().transaction_set(set_id, version)

    def function_names(self) -> Collection[str]:
        return installed_catalog().function_names()


@lru_cache(maxsize=32)
def _named(text: str, origin: str) -> list[GuideText]:
    """A base and those that it encloses, furthest first, kept so that they are parsed once."""
    whole = GuideText(text, origin)
    return [*reversed(whole.enclosed), whole]


@dataclass(frozen=True)
class _ByDigest:
    digest: str
    version: Version = field(compare=False)


def compiled(version: Version) -> Compiled:
    """Kept by digest, so every process sees a new text at once, and a known one is not even fetched."""
    return _compile(_ByDigest(f"{version.guide_id} {version.digest}", version))


@lru_cache(maxsize=128)
def _compile(key: _ByDigest) -> Compiled:
    return Compiled(key.version.guide_id, key.version.text, key.version.base)


def base_for(text: str, pinned: Version | None) -> Version | None:
    """The version to pin for the text's `extends` line: the one pinned already, or else the current one."""
    whole = GuideText(text)
    try:
        extends = whole.setting("extends")
        if not extends or any(base.heading.id == extends.value for base in whole.enclosed):
            return None
    except GuideError:
        return pinned
    if pinned and pinned.guide_id == extends.value.text:
        return pinned
    guide = Guide.objects.filter(pk=extends.value.text).first()
    return guide.timeline().current() if guide else None


def compile_instead(version: Version, text: str) -> Compiled:
    """What the version would be with another text."""
    if text == version.text:
        return compiled(version)
    return Compiled(version.guide_id, text, base_for(text, version.base))
