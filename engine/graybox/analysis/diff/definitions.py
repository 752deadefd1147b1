"""Changes to formats, situations and terms. Each is told once, and not again for every rule that uses it."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison
from graybox.analysis.diff.dependencies import Dependency
from graybox.analysis.diff.pairing import paired
from graybox.analysis.diff.wording import as_sentence, path_words, quote, reworded
from graybox.errors import listing
from graybox.language import clause
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import Definition, Guide, Scope, implies, signature
from graybox.model import expressions as e


class _Defined(NamedTuple):
    statement: s.Format | s.Situation | s.Term
    scope: Scope

    @property
    def name(self) -> str:
        return self.statement.name.text

    @property
    def title(self) -> str:
        return self.statement.title

    @property
    def noun(self) -> str:
        return type(self.statement).__name__.lower()

    @property
    def subject(self) -> Subject:
        return Subject.defined_in(self.scope, f"The {self.noun} {quote(self.title)}")

    @property
    def dependency(self) -> Dependency:
        is_format = isinstance(self.statement, s.Format)
        return (
            Dependency("format", self.name) if is_format else Dependency("definition", self.name, self.scope.node.place)
        )

    @property
    def logic(self) -> Hashable:
        statement = self.statement
        return (statement.paths, statement.excluded) if isinstance(statement, s.Term) else statement.condition

    @property
    def words(self) -> str:
        """To follow "means"."""
        if not isinstance(term := self.statement, s.Term):
            return f"that {clause(term.condition, self.scope)}"
        paths = [path_words(path, self.scope) for path in term.paths]
        excluded = f", other than {listing(word.text for word in term.excluded)}" if term.excluded else ""
        return f"any value of {listing(paths)}{excluded}"

    @property
    def printed(self) -> str:
        return as_sentence(f"{self.title} means {self.words}")

    @property
    def has_pattern(self) -> bool:
        """A pattern reads like code, so a summary leaves it to the struck and underlined wording."""
        leaves = () if isinstance(self.statement, s.Term) else c.leaves(self.statement.condition)
        return any(isinstance(leaf, c.Test) and isinstance(leaf.predicate, c.Matches) for leaf in leaves)

    @property
    def hidden(self) -> Dependency | None:
        """What the same name means in the loops around this one."""
        outer = self.scope.parent.lookup(self.name)
        return Dependency("definition", self.name, outer.scope.node.place) if isinstance(outer, Definition) else None

    @property
    def meaning(self) -> e.Definition:
        return (self.scope.guide if isinstance(self.statement, s.Format) else self.scope.node).definitions[self.name]


def format_changes(comparison: Comparison) -> Iterator[Change]:
    def formats(guide: Guide) -> list[_Defined]:
        return [_Defined(named, Scope.of(guide)) for named in guide.formats.values()]

    return _changes(formats(comparison.old), formats(comparison.new), comparison)


def definition_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    def defined(scope: Scope) -> list[_Defined]:
        statements: list[s.Situation | s.Term] = [*scope.node.situations.values(), *scope.node.terms.values()]
        return [_Defined(statement, scope) for statement in statements]

    return _changes(defined(old), defined(new), comparison)


def _changes(olds: list[_Defined], news: list[_Defined], comparison: Comparison) -> Iterator[Change]:
    for was, now in paired(
        olds,
        news,
        lambda one: (one.noun, one.title, one.words),
        lambda one: (one.noun, one.name),
        lambda one: (one.noun, one.title),
    ):
        if was and now:
            yield from reworded(now.subject, "title", was.title, now.title)
            if was.logic != now.logic and was.words != now.words:
                yield from comparison.explaining(now.dependency, [_redefinition(was, now, comparison)])
        elif now:
            summary = "Added." if now.has_pattern else f"Added; it means {now.words}."
            may_reject = now.hidden is not None and comparison.errors_rest_on(now.dependency)
            yield now.subject.change(summary, None, now.printed, may_reject=may_reject)
        elif was:
            summary = "Removed." if was.has_pattern else f"Removed; it meant {was.words}."
            may_reject = was.hidden is not None and comparison.errors_rest_on(was.hidden)
            yield was.subject.change(summary, was.printed, None, may_reject=may_reject)


def _redefinition(was: _Defined, now: _Defined, comparison: Comparison) -> Change:
    effects = comparison.effects
    match was.meaning, now.meaning:
        case e.Format(test=old), e.Format(test=new):
            widened, narrowed = (
                not implies(effects.passes(new, want), effects.passes(old, want)) for want in (True, False)
            )
        case e.Situation(condition=before), e.Situation(condition=after):
            widened, narrowed = (
                not implies(effects.holds(after, want), effects.holds(before, want)) for want in (True, False)
            )
        case first, second:
            assert isinstance(first, e.Term)
            assert isinstance(second, e.Term)
            widened = narrowed = signature(e.TermValues(first, 0)) != signature(e.TermValues(second, 0))
    summary = f"The definition has changed: it meant {was.words}; now it means {now.words}."
    if was.has_pattern or now.has_pattern:
        summary = "The definition has changed."
    may_reject = comparison.errors_rest_on(now.dependency, widened=widened, narrowed=narrowed)
    return now.subject.change(summary, was.printed, now.printed, may_reject=may_reject)
