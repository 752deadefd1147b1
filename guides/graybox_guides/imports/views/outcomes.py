"""What the review screen shows of the draft: an item's gray box as it is, or as a rule or condition would leave it."""

from collections import Counter
from typing import Any

from graybox import GrayboxError
from graybox.editing import Location, all_uses, dependents, describe, locations
from graybox.importing import OpenItem
from graybox.language import GuideError
from graybox.language import statements as s
from graybox_guides.authoring.compiling import Compiled, compile_instead, compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views import panels
from graybox_guides.authoring.views.remarks import Remark, remarks, remarks_on_uses, sentence_case
from graybox_guides.imports.settling import Decision, Verb, text_after


def as_it_is(text: Compiled, item: OpenItem) -> dict[str, Any]:
    """A situation has no gray box, so the rules that wait for it are shown instead."""
    location = locations(text.guide)[item.place]
    if item.kind == "note":
        return {"preview": panels.preview(text, location.page)}
    uses = [use for each in _situations(location, item) for use in dependents(each, location, all_uses(text.guide))]
    return {"uses": remarks_on_uses(uses)}


def as_written(version: Version, item: OpenItem, written: str) -> dict[str, Any]:
    """With the new `sentences`, and what the check would find that it does not now. Or else the `problems`."""
    text = compiled(version)
    try:
        result = compile_instead(version, text_after(text, [item], Decision(Verb.WRITE, [item.key], written)))
    except GrayboxError as error:
        return {**as_it_is(text, item), **problems_in(error)}
    before, after = (locations(each.guide)[item.place] for each in (text, result))
    known = {problem.advice for problem in text.problems()}
    fresh = [each for each in result.problems() if each.kind != "open-item" and each.advice not in known]
    return {
        **as_it_is(result, item),
        "sentences": list(_sentences(after) - _sentences(before)),
        "checked": remarks(fresh, result),
    }


def problems_in(error: GrayboxError) -> dict[str, Any]:
    """Without their lines, which are those of a text that the analyst never sees."""
    advice = [each.advice for each in error.mistakes] if isinstance(error, GuideError) else [str(error)]
    return {"problems": [Remark(sentence_case(each)) for each in dict.fromkeys(advice)]}


def _situations(location: Location, item: OpenItem) -> list[s.Situation]:
    return [each for each in location.statement.children if isinstance(each, s.Situation) and each.title == item.words]


def _sentences(location: Location) -> Counter[str]:
    said = (each for each in location.statement.children if isinstance(each, s.Rule | s.Situation))
    return Counter(describe(each, location).text for each in said)
