"""The guides that plugins offer. Only their headings are read until one is asked for."""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from graybox.catalog.files import Folder, read_guide_file
from graybox.catalog.plugins import Plugins
from graybox.checks.validator import Validator
from graybox.checks.value_tests import PluginFunction
from graybox.errors import GrayboxError, listing, suggestion
from graybox.guide.assembly import only
from graybox.guide.loading import GuideText, inherited_setting, lineage, load_guide, standard_of
from graybox.language import statements as s
from graybox.language.conditions import Word
from graybox.language.mistakes import Span
from graybox.x12.standard import Standards, TransactionSet


@dataclass(frozen=True)
class Listing:
    """What is known of a guide without compiling it."""

    id: str
    title: str
    version: str
    market: str | None
    standard: TransactionSet
    chosen_when: s.ChosenWhen | None


class Catalog:
    """Also the `Library` in which installed guides find their bases. Safe to share between threads."""

    def __init__(self, plugins: Plugins) -> None:
        self.plugins = plugins
        self._texts = self._by_id("guide_files", ("guide", "library"))
        self._amendments = self._by_id("amendment_files", ("amend",))
        for guide_id, claims in self._texts.items():
            if len(claims) > 1:
                plugins.warn(_clash("guide", guide_id, claims))
        for guide_id in self._amendments.keys() - self._texts.keys():
            plugins.complain(self._amendments[guide_id][0][0], f'it amends "{guide_id}", which is not installed')
        self._functions = self._rule_functions()
        self._standards = Standards()
        for plugin, paths in plugins.call("x12_table_files", _paths):
            try:
                self._standards.add_files(paths)
            except GrayboxError as error:
                plugins.complain(plugin, str(error).removesuffix("."))
        self._lock = threading.Lock()
        self._validators: dict[str, Validator] = {}
        self._listings: dict[str, Listing] = {}
        self._from_file = lru_cache(maxsize=32)(self._compile_file)

    def _by_id(self, hook: str, kinds: Collection[str]) -> dict[str, list[tuple[str, GuideText]]]:
        found: dict[str, list[tuple[str, GuideText]]] = {}
        for plugin, paths in self.plugins.call(hook, _paths):
            for path in paths:
                try:
                    text = read_guide_file(path, f"{plugin}/{path.name}")
                    if text.heading.kind not in kinds:
                        raise GrayboxError(f'{path.name} is among its {hook}, but starts with "{text.heading.kind}".')
                    found.setdefault(text.heading.id.text, []).append((plugin, text))
                except GrayboxError as error:
                    self.plugins.complain(plugin, str(error).removesuffix("."))
        return found

    def _rule_functions(self) -> dict[str, PluginFunction]:
        claims: dict[str, list[tuple[str, Callable[[str], bool]]]] = {}
        for plugin, functions in self.plugins.call("rule_functions", dict):
            for name, function in functions.items():
                claims.setdefault(name, []).append((plugin, function))
        for name, offers in claims.items():
            if len(offers) > 1:
                self.plugins.warn(_clash("function", name, offers))
        return {name: PluginFunction(*offers[0]) for name, offers in claims.items() if len(offers) == 1}

    # Finding guides.

    def listings(self) -> list[Listing]:
        """Every guide that can be listed, by id. What is wrong with any other is in `plugins.problems`."""
        listed = []
        for guide_id, claims in sorted(self._texts.items()):
            if len(claims) == 1 and claims[0][1].heading.kind == "guide":
                try:
                    listed.append(self.listing(guide_id))
                except GrayboxError as error:
                    self.plugins.complain(claims[0][0], str(error).removesuffix("."))
        return listed

    def listing(self, guide_id: str) -> Listing:
        if guide_id not in self._listings:
            texts = lineage(self.text_of(guide_id), self)
            heading = texts[-1].heading
            self._listings[guide_id] = Listing(
                id=guide_id,
                title=heading.title or guide_id,
                version=inherited_setting(texts, "version") or "",
                market=inherited_setting(texts, "market"),
                standard=standard_of(texts, self),
                chosen_when=next(iter(only(s.ChosenWhen, heading.children)), None),
            )
        return self._listings[guide_id]

    def has_guide(self, guide_id: str) -> bool:
        return any(text.heading.kind == "guide" for _, text in self._texts.get(guide_id, ()))

    def unknown_guide(self, name: str) -> GrayboxError:
        listings = self.listings()
        ids, markets = [item.id for item in listings], sorted({item.market for item in listings if item.market})
        parts = [f'There is no guide or market "{name[:100]}".{suggestion(name, ids + markets, most_listed=0)}']
        parts += [f"The guides are {listing(ids, 'and')}."] if ids else ["No guide is installed."]
        parts += [f"The markets are {listing(markets, 'and')}."] if markets else []
        return GrayboxError(" ".join([*parts, *self.plugins.problems]))

    def validator(self, guide: str | Path) -> Validator:
        """Compiled on first use. A file is compiled again when it, or a base beside it, has changed."""
        with self._lock:
            if isinstance(guide, Path):
                return self._from_file(guide.parent, *lineage(read_guide_file(guide), Folder(guide.parent, self)))
            if guide not in self._validators:
                self._validators[guide] = Validator(load_guide(self.text_of(guide), self), self._functions)
            return self._validators[guide]

    def _compile_file(self, folder: Path, *texts: GuideText) -> Validator:
        return Validator(load_guide(texts[-1], Folder(folder, self)), self._functions)

    # The library.

    def text_of(self, guide_id: str) -> GuideText:
        if not (claims := self._texts.get(guide_id)):
            raise GrayboxError(f'No guide "{guide_id[:100]}" is installed.{suggestion(guide_id, self._texts)}')
        if len(claims) > 1:
            raise GrayboxError(_clash("guide", guide_id, claims))
        return claims[0][1]

    def additions(self, guide_id: str) -> Iterator[Sequence[s.Statement]]:
        yield from (text.body for _, text in self._amendments.get(guide_id, ()))
        for plugin, lists in self.plugins.call("extra_codes", _code_lists, guide=guide_id):
            texts = lineage(self.text_of(guide_id), self) if guide_id in self._texts else []
            known = [codes.name.text for text in texts for codes in only(s.CodeList, text.body)]
            for name, codes in lists.items():
                if name in known:
                    yield [_code_list(name, codes, Span(plugin))]
                else:
                    self.plugins.complain(plugin, f'it adds codes to "{name}", a list that {guide_id} does not have')

    def transaction_set(self, set_id: str, version: str) -> TransactionSet:
        return self._standards.transaction_set(set_id, version)

    def function_names(self) -> Collection[str]:
        return self._functions


@cache
def installed_catalog() -> Catalog:
    return Catalog(Plugins())


def _paths(answer: Iterable[Path]) -> list[Path]:
    if isinstance(answer, str):
        raise TypeError("it must return a list of paths, not one string")
    return [Path(path) for path in answer]


def _code_lists(answer: Mapping[str, Mapping[str, str]]) -> dict[str, dict[str, str]]:
    return {name: {str(code): str(title) for code, title in codes.items()} for name, codes in answer.items()}


def _code_list(name: str, codes: Mapping[str, str], span: Span) -> s.CodeList:
    entries = tuple(s.Code((Word(code, span=span),), title, span=span) for code, title in codes.items())
    return s.CodeList(Word(name, span=span), children=entries, span=span)


def _clash(kind: str, name: str, claims: Sequence[tuple[str, object]]) -> str:
    plugins = listing((f'"{plugin}"' for plugin, _ in claims), "and")
    return f'The plugins {plugins} each claim the {kind} "{name}". Uninstall one, or have it renamed.'
