"""The guides that plugins offer. Only their headings are read until one is asked for."""

import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

from graybox.catalog.files import Folder, read_guide_file
from graybox.catalog.lookup import Listing, listing_of
from graybox.catalog.plugins import Plugins, as_paths
from graybox.catalog.x12_tables import installed_standards
from graybox.errors import GrayboxError, listing, suggestion
from graybox.evaluator import PluginFunction, Validator
from graybox.language import GuideError, Mistake, Span, Word
from graybox.language import statements as s
from graybox.model import GuideText, Library, lineage, load_guide, only
from graybox.x12 import TransactionSet


class Catalog:
    """Also the `Library` in which installed guides find their bases. Safe to share between threads."""

    def __init__(self, plugins: Plugins) -> None:
        self.plugins = plugins
        self._texts = self._by_id("guide_files", ("guide", "library"))
        self._amendments = self._by_id("amendment_files", ("amend",))
        for guide_id, claims in self._texts.items():
            if len(claims) > 1:
                plugins.warn(_clash("guide", guide_id, claims))
        for guide_id in sorted(self._amendments.keys() - self._texts.keys()):
            for plugin, _ in self._amendments.pop(guide_id):
                plugins.complain(plugin, f'it amends "{guide_id}", which is not installed')
        self.functions = self._rule_functions()
        self._standards = installed_standards(plugins)
        self._lock = threading.Lock()
        self._validators: dict[str, Validator] = {}
        self._listings: dict[str, Listing] = {}
        self._from_file = lru_cache(maxsize=32)(self._compile_file)

    def _by_id(self, hook: str, kinds: Collection[str]) -> dict[str, list[tuple[str, GuideText]]]:
        found: dict[str, list[tuple[str, GuideText]]] = {}
        for plugin, paths in self.plugins.call(hook, as_paths):
            for path in paths:
                try:
                    text = replace(read_guide_file(path, f"{plugin}/{path.name}"), is_installed=True)
                    if text.heading.kind not in kinds:
                        raise GrayboxError(f'{path.name} is among its {hook}, but starts with "{text.heading.kind}".')
                    found.setdefault(text.heading.id.text, []).append((plugin, text))
                except GrayboxError as error:
                    self.plugins.complain(plugin, str(error))
        return found

    def _rule_functions(self) -> dict[str, PluginFunction]:
        claims: dict[str, list[tuple[str, Callable[[str], bool]]]] = {}
        for plugin, functions in self.plugins.call("rule_functions", _functions):
            for name, function in functions.items():
                claims.setdefault(name, []).append((plugin, function))
        for name, offers in claims.items():
            if len(offers) > 1:
                self.plugins.warn(_clash("function", name, offers))
                # Neither can be trusted to be the one that a rule means, so its rules are left unchecked.
                claims[name] = [(", ".join(plugin for plugin, _ in offers), _disputed)]
        return {name: PluginFunction(*offers[0]) for name, offers in claims.items()}

    # Finding guides.

    def listings(self) -> list[Listing]:
        """Every guide that can be listed, by id. What is wrong with any other is in `plugins.problems`."""
        listed = []
        for guide_id, claims in sorted(self._texts.items()):
            if len(claims) == 1 and claims[0][1].heading.kind == "guide":
                try:
                    listed.append(self.listing(guide_id))
                except GrayboxError as error:
                    self.plugins.complain(claims[0][0], str(error))
        return listed

    def listing(self, guide_id: str) -> Listing:
        if guide_id not in self._listings:
            self._listings[guide_id] = listing_of(self.text_of(guide_id), self)
        return self._listings[guide_id]

    def has_guide(self, guide_id: str) -> bool:
        return any(text.heading.kind == "guide" for _, text in self._texts.get(guide_id, ()))

    def export(self, guide_id: str) -> str:
        """The text, with all that plugins lay over it."""
        text = self.text_of(guide_id)
        return text.amended(self.additions(text))

    def exportable(self) -> list[str]:
        """The ids of the libraries as well as the guides."""
        return sorted(guide_id for guide_id, claims in self._texts.items() if len(claims) == 1)

    def validator(self, guide: str | Path) -> Validator:
        """Compiled on first use. A file is compiled again when it, or a base beside it, has changed."""
        with self._lock:
            if isinstance(guide, Path):
                return self._from_file(guide.parent, *lineage(read_guide_file(guide), Folder(guide.parent, self)))
            if guide not in self._validators:
                self._validators[guide] = self._compile(self.text_of(guide), self)
            return self._validators[guide]

    def _compile_file(self, folder: Path, *texts: GuideText) -> Validator:
        return self._compile(texts[-1], Folder(folder, self))

    def _compile(self, text: GuideText, library: Library) -> Validator:
        try:
            return Validator(load_guide(text, library), self.functions)
        except GuideError as error:
            raise GuideError([*error.mistakes, *self._suspects(text, library, error)]) from None

    def _suspects(self, text: GuideText, library: Library, error: GuideError) -> list[Mistake]:
        """An amendment can put the mistake in another's text, by removing what a rule there refers to."""
        ids = [layer.heading.id.text for layer in lineage(text, library)]
        amendments = [amendment for guide_id in ids for _, amendment in self._amendments.get(guide_id, ())]
        blamed = {mistake.span.origin for mistake in error.mistakes}
        if not amendments or any(amendment.origin in blamed for amendment in amendments):
            return []
        try:
            load_guide(text, _Unamended(library))
        except GuideError:
            return []
        advice = "the guide compiles without its amendments, so look for the cause in this one."
        return [Mistake(amendment.heading.span, advice) for amendment in amendments]

    # The library.

    def text_of(self, guide_id: str) -> GuideText:
        if not (claims := self._texts.get(guide_id)):
            raise GrayboxError(f'No guide "{guide_id[:100]}" is installed.{suggestion(guide_id, self._texts)}')
        if len(claims) > 1:
            raise GrayboxError(_clash("guide", guide_id, claims))
        return claims[0][1]

    def additions(self, text: GuideText) -> Iterator[Sequence[s.Statement]]:
        guide_id = text.heading.id.text
        if all(text is not installed for _, installed in self._texts.get(guide_id, ())):
            return
        yield from (amendment.body for _, amendment in self._amendments.get(guide_id, ()))
        for plugin, lists in self.plugins.call("extra_codes", _code_lists, guide=guide_id):
            texts = lineage(self.text_of(guide_id), self)
            texts += [text for layer in texts for _, text in self._amendments.get(layer.heading.id.text, ())]
            known = [codes.name.text for text in texts for codes in only(s.CodeList, text.body)]
            for name, codes in lists.items():
                if name in known:
                    yield [_code_list(name, codes, Span(plugin))]
                else:
                    self.plugins.complain(plugin, f'it adds codes to "{name}", a list that {guide_id} does not have')

    def transaction_set(self, set_id: str, version: str) -> TransactionSet:
        return self._standards.transaction_set(set_id, version)

    def transaction_sets(self) -> list[TransactionSet]:
        return self._standards.transaction_sets()

    def function_names(self) -> Collection[str]:
        return self.functions


class _Unamended:
    """A library without what plugins lay over its guides."""

    def __init__(self, library: Library) -> None:
        self._library = library

    def text_of(self, guide_id: str) -> GuideText:
        return self._library.text_of(guide_id)

    def additions(self, text: GuideText) -> Sequence[Sequence[s.Statement]]:
        return ()

    def transaction_set(self, set_id: str, version: str) -> TransactionSet:
        return self._library.transaction_set(set_id, version)

    def function_names(self) -> Collection[str]:
        return self._library.function_names()


@cache
def installed_catalog() -> Catalog:
    return Catalog(Plugins())


def _functions(answer: Mapping[str, Callable[[str], bool]]) -> dict[str, Callable[[str], bool]]:
    if not all(isinstance(name, str) and callable(function) for name, function in answer.items()):
        raise TypeError("it must map names to functions")
    return dict(answer)


def _disputed(_: str) -> bool:
    raise GrayboxError("Several plugins claim this function's name.")


def _code_lists(answer: Mapping[str, Mapping[str, str]]) -> dict[str, dict[str, str]]:
    return {name: {str(code): str(title) for code, title in codes.items()} for name, codes in answer.items()}


def _code_list(name: str, codes: Mapping[str, str], span: Span) -> s.CodeList:
    entries = tuple(s.Code((Word(code, span=span),), title, span=span) for code, title in codes.items())
    return s.CodeList(Word(name, span=span), children=entries, span=span)


def _clash(kind: str, name: str, claims: Sequence[tuple[str, object]]) -> str:
    plugins = dict.fromkeys(f'"{plugin}"' for plugin, _ in claims)
    if len(plugins) == 1:
        return f'The plugin {listing(plugins)} offers the {kind} "{name}" more than once.'
    return f'The plugins {listing(plugins, "and")} each claim the {kind} "{name}". Uninstall one, or have it renamed.'
