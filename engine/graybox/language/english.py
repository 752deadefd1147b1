"""Say a rule as the sentence that a gray box prints. Findings quote the same sentence."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, assert_never, cast

from graybox.errors import listing
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.condition_formatter import length_text
from graybox.language.operand_english import OperandSpeaker
from graybox.language.tokens import ELEMENT_REFERENCE
from graybox.language.vocabulary import Vocabulary

Mood = Literal["is", "must", "should"]

_CLASSES = {"capitals": "capital letters", "letters": "letters", "digits": "digits", "spaces": "spaces"}
_THIS_IS = "this is "
_THIRD_PERSON = {"be": "is", "have": "has", "match": "matches", "pass": "passes"}


def sentence(rule: s.Rule, words: Vocabulary) -> str:
    mood: Mood = "should" if rule.is_warning else "must"
    match rule.requirement:
        case s.Usage() as usage:
            text = _usage(usage, rule, words)
        case s.Syntax(code):
            text = _guarded(words.syntax_note(code).removesuffix("."), rule.guards, words)
        case s.EveryElement(condition):
            text = _guarded(_Speaker(words, "every element").say(condition, mood), rule.guards, words)
        case condition:
            text = _guarded(_Speaker(words).say(condition, mood), rule.guards, words)
    text += f", because {rule.reason}" if rule.reason else ""
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}.{_holidays(rule, words)}"


def _holidays(rule: s.Rule, words: Vocabulary) -> str:
    """The calendar is named elsewhere in the guide, but changes what the rule means."""
    if (title := words.holidays_title()) and any(
        isinstance(node, c.BusinessDay) or (isinstance(node, c.Duration) and node.unit == "business day")
        for node in c.walk(rule)
    ):
        return f" Business days are Monday to Friday, except {title}."
    return ""


def clause(condition: c.Condition, words: Vocabulary) -> str:
    """A condition as a plain statement: "ASI01 is WQ"."""
    return _Speaker(words).say(condition, "is")


def operand_phrase(operand: c.Operand, words: Vocabulary) -> str:
    """An operand as a sentence names it: "the sum of SAC05"."""
    return _Speaker(words).operand(operand)


def term_sentence(term: s.Term, words: Vocabulary) -> str:
    sources = listing(_Speaker(words).operand(path) for path in term.paths)
    exception = f", other than {listing(map(_shown, term.excluded))}" if term.excluded else ""
    return f"“{term.title[:1].upper()}{term.title[1:]}” means any value of {sources}{exception}."


def _usage(usage: s.Usage, rule: s.Rule, words: Vocabulary) -> str:
    def phrase(word: str) -> str:
        if word == "only":
            return "should be sent only" if rule.is_warning else "used only"
        softened = {"required": "should be sent", "not used": "should not be sent"}
        return softened.get(word, word) if rule.is_warning else word

    if usage.word == "only":
        first, *later = (_limit(guard, words) for guard in rule.guards)
        if first.startswith("never"):
            return ", and ".join([f"{phrase('not used')}{first.removeprefix('never')}", *later])
        return ", and ".join([f"{phrase('only')}{first.removeprefix('only')}", *later])
    if usage.otherwise is None:
        return _followed_by(phrase(usage.word), rule.guards, words)
    if all(guard.word == "on" for guard in rule.guards):
        return f"{_followed_by(phrase(usage.word), rule.guards, words)}; otherwise {phrase(usage.otherwise)}"
    # "Otherwise" stays within the rule's situations. Left unsaid, that would seem to contradict a rule for another.
    frame = " ".join(_guard(guard, words) for guard in rule.guards if guard.word == "on")
    is_exception = frame and [guard.word for guard in rule.guards if guard.word != "on"] == ["unless"]
    rest = (
        f", in which case {phrase(usage.otherwise)}"
        if is_exception
        else f"; otherwise {phrase(usage.otherwise)} {frame}"
    )
    return _guarded(phrase(usage.word), rule.guards, words) + rest.rstrip()


def _limit(guard: s.Guard, words: Vocabulary) -> str:
    """A guard of an "only" rule."""
    if guard.word != "unless":
        return f"only {_guard(guard, words)}"
    return f"never {_guard(replace(guard, word='on'), words)}"


def _guarded(text: str, guards: Sequence[s.Guard], words: Vocabulary) -> str:
    """Situations go first, since they frame the rest."""
    frame = "".join(f"{_guard(guard, words)}, " for guard in guards if guard.word == "on")
    return frame + _followed_by(text, [guard for guard in guards if guard.word != "on"], words)


def _followed_by(text: str, guards: Sequence[s.Guard], words: Vocabulary) -> str:
    """A comma keeps "unless" from seeming to belong to the clause before it."""
    for index, guard in enumerate(guards):
        text += f"{',' * (index > 0 and guard.word == 'unless')} {_guard(guard, words)}"
    return text


def _guard(guard: s.Guard, words: Vocabulary) -> str:
    if guard.word == "on" and (titles := _situation_titles(guard.condition, words)):
        return f"on {listing(titles)}"
    return f"{'unless' if guard.word == 'unless' else 'when'} {clause(guard.condition, words)}"


def _situation_titles(condition: c.Condition, words: Vocabulary) -> list[str] | None:
    """If the condition is nothing but a choice among situations."""
    parts = condition.conditions if isinstance(condition, c.Junction) and condition.word == "or" else (condition,)
    titles = [words.title(part.text) for part in parts if isinstance(part, c.Name) and words.is_situation(part.text)]
    return titles if len(titles) == len(parts) else None


def _verb(phrase: str, mood: Mood, negated: bool) -> str:
    """Conjugate a phrase that starts with a plain verb."""
    verb, _, rest = phrase.partition(" ")
    if mood != "is":
        return f"{mood}{' not' * negated} {phrase}"
    if negated:
        return f"is not {rest}" if verb == "be" else f"does not {phrase}"
    return f"{_THIRD_PERSON.get(verb, f'{verb}s')} {rest}"


class _Speaker:
    def __init__(self, words: Vocabulary, implied_subject: str | None = None) -> None:
        self._words = words
        self._implied_subject = implied_subject
        self._operands = OperandSpeaker(words, clause)

    def say(self, condition: c.Condition, mood: Mood, negated: bool = False) -> str:
        if titles := _situation_titles(condition, self._words):
            return f"this {_verb(f'be {listing(titles)}', mood, negated)}"
        match condition:
            case c.Name(name):
                return self._stated(self._words.title(name), mood, negated)
            case c.Outside(_, text):
                return f"{'it is expected that ' * (mood == 'should')}{self._stated(text, 'is', negated)}"
            case c.Not(inner):
                return self.say(inner, mood, not negated)
            case c.Junction():
                return self._junction(condition, mood, negated)
            case c.Test():
                return " ".join(self._test(condition, mood, negated))
        assert_never(condition)

    @staticmethod
    def _stated(text: str, mood: Mood, negated: bool) -> str:
        return text if mood == "is" and not negated else f"it {_verb('be the case that', mood, negated)} {text}"

    def _junction(self, junction: c.Junction, mood: Mood, negated: bool) -> str:
        if negated:
            return self._stated(self._junction(junction, "is", False), mood, True)
        texts: list[str] = []
        previous_subject, previous_rest = None, ""
        for part in junction.conditions:
            subject, rest = self._test(part, mood, False) if isinstance(part, c.Test) else (None, self.say(part, mood))
            if texts and texts[-1].startswith(_THIS_IS) and rest.startswith(_THIS_IS) and " not " not in texts[-1]:
                texts.append(rest.removeprefix(_THIS_IS))
            elif subject and subject == previous_subject and isinstance(part, c.Test) and not part.quantifier:
                shared = (
                    f"{mood} be " if f"{mood} be " in previous_rest and rest.startswith(f"{mood} be ") else f"{mood} "
                )
                texts.append(rest.removeprefix(shared) if mood != "is" and " not " not in texts[-1] else rest)
            elif isinstance(part, c.Junction) and not _situation_titles(part, self._words):
                texts.append(f"either {rest}" if part.word == "or" else rest)
            else:
                texts.append(f"{subject} {rest}" if subject else rest)
            previous_subject, previous_rest = subject, rest
        # A comma keeps the parts apart when they hold lists of their own.
        is_long = any(f" {word} " in text for text in texts for word in ("and", "or"))
        return (f", {junction.word} " if is_long else f" {junction.word} ").join(texts)

    def _test(self, test: c.Test, mood: Mood, negated: bool) -> tuple[str, str]:
        """The subject, and what is said of it."""
        phrase = self._predicate(test) + " (ignoring case)" * test.ignores_case
        if test.quantifier is None and test.predicate == c.Sent() and getattr(test.subject, "in_request", False):
            sent = self.operand(replace(cast("c.Path", test.subject), in_request=False))
            return "the request", _verb(f"have {sent}", mood, negated != test.negated)
        if test.quantifier is None:
            subject = self.operand(test.subject) if test.subject else self._implied_subject
            if isinstance(test.predicate, c.HasNoneOf) and not negated:
                phrase, negated = phrase.replace("none of", "any of", 1), True
            if subject == "every element" and negated != test.negated:
                return "no element", f"{'may' if mood == 'must' else mood} {phrase}"
            return subject or self._words.own_element(), _verb(phrase, mood, negated != test.negated)
        quantifier = {"any": "at least one", "every": "every", "no": "no"}[test.quantifier]
        if negated:
            quantifier = {"any": "no", "every": "not every", "no": "at least one"}[test.quantifier]
        noun = self.operand(test.subject, counted=True) if test.subject else ""
        said = _verb(phrase, mood, test.negated)
        said = said.replace("must", "may", 1) if quantifier == "no" and mood == "must" else said
        return f"{quantifier}{' earlier' * test.earlier} {noun}", said

    def operand(self, operand: c.Operand, counted: bool = False) -> str:
        return self._operands.counted(operand) if counted else self._operands.text(operand)

    def _predicate(self, test: c.Test) -> str:  # noqa: C901 - one case for each kind
        """A phrase that starts with a plain verb."""
        match predicate := test.predicate:
            case c.Sent():
                return "be sent"
            case c.OneOf(values):
                titles = self._words.value_titles(test.subject, [value.text for value in values])
                return f"be {listing(titles or map(_shown, values))}"
            case c.ListedIn(lists):
                return "be " + ", followed by ".join(f"one of the {self._words.list_title(n.text)}" for n in lists)
            case c.WrittenAs(name):
                return f"be {c.BUILT_IN_FORMATS.get(name.text) or self._words.format_title(name.text)}"
            case c.HasOnly(classes, characters):
                named = [_CLASSES[name] for name in classes]
                return f"contain only {listing([*named, *([_characters(characters)] if characters else [])], 'and')}"
            case c.HasNoneOf(characters):
                return f"contain none of {_characters(characters)}"
            case c.Length(_, unit):
                return f"be {length_text(predicate)}{' long' * (unit == 'characters')}"
            case c.Affix(where, values):
                return f"{where}{' with' * (where != 'contain')} {listing(map(_shown, values))}"
            case c.Matches(pattern):
                return f"match the pattern “{pattern}”"
            case c.Passes(function):
                return f"pass the {function.text.replace('-', ' ')} test"
            case c.Compare("among", other):
                is_counted = isinstance(other, c.Path | c.Name)
                return f"appear as {'a ' * isinstance(other, c.Name)}{self.operand(other, counted=is_counted)}"
            case c.Compare(operator, other):
                return f"be {operator} {self.operand(other)}"
            case c.Distance(bound, duration, direction, other):
                return f"be {f'{bound} ' if bound else ''}{self.operand(duration)} {direction} {self.operand(other)}"
            case c.Within(tolerance, other):
                return f"be within {self.operand(tolerance)} of {self.operand(other)}"
            case c.BusinessDay():
                return "be a business day"
            case c.Overlaps(within, same):
                return f"overlap another{f' in its {within} loop' if within else ''}{self._operands.same(same)}"
            case c.Throughout(relation, within):
                scope = f"its {within} loop" if within else "the transaction"
                return f"be unique within {scope}" if relation == "unique" else f"be the same throughout {scope}"
            case c.FoundIn(table):
                return f"be on file among {self._words.table_title(table.text)}"
            case c.NeverReused(by):
                return f"be one that {f'the party in {self.operand(by)}' if by else 'the sender'} has not used before"
            case c.Has(condition):
                inside = self._words.inside(test.subject) if test.subject else self._words
                return f"be one where {clause(condition, inside)}"
        assert_never(predicate)


def _shown(value: c.Word) -> str:
    """Quotes keep a value from being read as an element, or as a word of the sentence."""
    could_mislead = value.is_quoted and (ELEMENT_REFERENCE.fullmatch(value.text) or value.text != value.text.upper())
    return value.text if value.text.isalnum() and not could_mislead else f"“{value.text}”"


def _characters(characters: str) -> str:
    spelled = " ".join("space" if character == " " else character for character in characters)
    return f"the characters {spelled}" if len(characters) > 1 else f"“{characters}”"
