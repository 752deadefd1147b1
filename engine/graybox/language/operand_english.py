"""Say an operand in English. A calculation reads as it is written, with the guide's titles for its names."""

from collections.abc import Callable

from graybox.language import conditions as c
from graybox.language.labels import split_label
from graybox.language.operand_formatter import Binding, OperandFormatter, binding, opening
from graybox.language.vocabulary import Vocabulary


class OperandSpeaker(OperandFormatter):
    def __init__(self, words: Vocabulary, clause: Callable[[c.Condition, Vocabulary], str]) -> None:
        super().__init__(lambda condition: clause(condition, words))
        self._words, self._clause = words, clause

    def needs_brackets(self, operand: c.Operand, wanted: Binding) -> bool:
        """A "where" is said in brackets of its own."""
        return binding(operand) < wanted

    def unbracketed(self, operand: c.Operand) -> str:
        match operand:
            case c.Path():
                return self._path(operand, counted=False)
            case c.Name(name):
                return self._words.title(name)
            case c.Lookup(key=key):
                return f"the {self._words.column_title(operand)} on file for {self.text(key, Binding.FACTOR)}"
            case c.Arithmetic((start, *shifts), operators) if all(isinstance(each, c.Duration) for each in shifts):
                text = self.text(start, Binding.ADDITION)
                for operator, shift in zip(operators, shifts, strict=True):
                    noun = "time" if _has_time(operand) else "day"
                    text = f"the {noun} {self.text(shift)} {'after' if operator == 'plus' else 'before'} {text}"
                return text
            case c.Moment(c.Path(steps) as day, c.Path() as time, c.Path() | None as zone) if steps[1:] and all(
                path.steps[:-1] == steps[:-1] and path.in_request == day.in_request for path in (time, zone or time)
            ):
                own = c.Moment(c.Path(steps[-1:]), c.Path(time.steps[-1:]), zone and c.Path(zone.steps[-1:]))
                return self.text(day).replace(steps[-1], self.text(own), 1)
            case c.Aggregate():
                return self._aggregate(operand)
        return super().unbracketed(operand)

    def counted(self, operand: c.Operand) -> str:
        """To follow "every", "no" or "the first"."""
        if isinstance(operand, c.Path):
            return self._path(operand, counted=True)
        if isinstance(operand, c.Name | c.Lookup):
            return self.text(operand).removeprefix("the ")
        return f"value of ({self.text(operand)})" if binding(operand) < Binding.PRIMARY else self.text(operand)

    def _aggregate(self, aggregate: c.Aggregate) -> str:
        of, words = aggregate.of, self._words
        inside = words if isinstance(of, c.Path | c.Name) and not aggregate.where else words.inside(aggregate)
        what = (self if isinstance(of, c.Path | c.Name) else OperandSpeaker(inside, self._clause)).counted(of)
        if aggregate.function == "number":
            plural = " segments" if isinstance(of, c.Path) and words.noun(of) == "segment" else "s"
            noun, connector, rest = what.partition(" in ")
            what = f"{noun}{plural}{connector}{rest}"
        elif aggregate.function == "sum":
            what = f"every {what}" if isinstance(of, c.Name | c.Lookup) else what.removeprefix("value of ")
        where = f" (where {self._clause(aggregate.where, inside)})" if aggregate.where else ""
        return f"{opening(aggregate)} {what}{self.same(aggregate.same)}{where}"

    def _path(self, path: c.Path, *, counted: bool) -> str:
        *outer, last = path.steps
        noun = self._words.noun(path)
        text = f"{last} loop" if noun == "loop" else last
        for step in reversed(outer):
            is_own_segment = noun == "element" and text == last and last.startswith(split_label(step).id)
            text += f" of {step}" if is_own_segment else f" in the {step} loop"
        if path.in_request:
            return f"{text} in the request" if counted or outer else f"the request's {text}"
        return f"the {text}" if noun == "loop" and not counted else text


def _has_time(operand: c.Operand) -> bool:
    return any(
        isinstance(node, c.Moment) or (isinstance(node, c.Duration) and node.unit in ("minute", "hour"))
        for node in c.walk(operand)
    )
