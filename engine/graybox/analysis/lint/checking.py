"""Run every check on a guide that compiles."""

from collections.abc import Iterable

from graybox.analysis.lint.codes import code_length_problems
from graybox.analysis.lint.contradictions import contradictions
from graybox.analysis.lint.examples import example_problems
from graybox.analysis.lint.impossible import impossible_conditions
from graybox.analysis.lint.links import link_problems
from graybox.analysis.lint.loosening import loosenings
from graybox.analysis.lint.misleading import misleading_rules
from graybox.analysis.lint.open_items import open_item_problems
from graybox.analysis.lint.problem import Problem
from graybox.analysis.lint.reject_codes import reject_code_problems
from graybox.analysis.lint.variants import variant_problems
from graybox.errors import GrayboxError
from graybox.evaluator import Validator
from graybox.language import GuideError, Mistake, Span
from graybox.model import Guide, GuideText, Library, answer_mistakes, lineage, load_guide, load_lineage


def check_guide(validator: Validator, text: GuideText, library: Library, reject_guide: Guide | None) -> list[Problem]:
    """Errors first, each in the text's order. `reject_guide` is what `reject draft as` names, if it is known."""

    def is_own(span: Span) -> bool:
        return span.origin == text.origin and all(span.line < base.heading.span.line for base in text.enclosed)

    guide, base = validator.guide, _base_of(text, library)
    draft = guide.reject_draft
    problems = [
        *example_problems(validator),
        *contradictions(guide, is_own),
        # To narrow a base is to leave some of its conditions idle, which is no mistake.
        *(problem for problem in impossible_conditions(guide) if is_own(problem.span)),
        *(problem for problem in misleading_rules(guide) if is_own(problem.span)),
        *code_length_problems(guide),
        *variant_problems(guide),
        *(loosenings(base, guide) if base else ()),
        *compile_problems(answer_mistakes(draft, reject_guide.standard) if draft and reject_guide else ()),
        *reject_code_problems(guide, reject_guide),
        *(problem for problem in link_problems(guide) if is_own(problem.span)),
        *open_item_problems(text),
    ]
    return sorted(dict.fromkeys(problems), key=lambda p: (p.severity != "error", p.span.origin, p.span.line))


def check_in_library(validator: Validator, text: GuideText, library: Library) -> list[Problem]:
    """Like `check_guide`, with the reject's guide taken from the library."""
    try:
        name = reject_guide_id(validator.guide)
        reject_guide = load_guide(library.text_of(name), library) if name else None
    except GrayboxError:  # it may be a guide that only a site has
        reject_guide = None
    return check_guide(validator, text, library, reject_guide)


def compile_problems(mistakes: Iterable[Mistake]) -> list[Problem]:
    return [Problem(mistake.span, mistake.advice, "compile") for mistake in mistakes]


def reject_guide_id(guide: Guide) -> str | None:
    draft = guide.reject_draft
    return draft.guide.text if draft and draft.guide else None


def _base_of(text: GuideText, library: Library) -> Guide | None:
    """A library forbids nothing, since no transaction is judged by it."""
    bases = lineage(text, library)[:-1]
    try:
        return load_lineage(bases, library) if bases and bases[-1].heading.kind == "guide" else None
    except GuideError:  # a base may rely on what only its extension defines
        return None
