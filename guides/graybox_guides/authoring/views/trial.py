"""Try it: one transaction, judged by this version and by the one that it replaces."""

from typing import NamedTuple

from django.contrib import messages
from django.forms import ChoiceField
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from graybox import GrayboxError, Report
from graybox_guides.authoring.actions.saving import save_text
from graybox_guides.authoring.compiling import Compiled, compiled
from graybox_guides.authoring.forms.guides import TrialForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.trials import run_trial, with_example
from graybox_guides.authoring.views.base import address, user_of, version_page, version_view, whole_number
from graybox_guides.documents.verdicts import Question, Verdict


class Column(NamedTuple):
    """One version's findings. `questions` are those of the verdict that the form can answer."""

    version: Version
    report: Report
    verdict: Verdict
    questions: list[Question]


@version_view
def trial(request: HttpRequest, version: Version) -> HttpResponse:
    text = compiled(version)
    if text.mistakes:
        return redirect(version)
    examples = next((layer for v in version.lineage() if (layer := _examples(compiled(v)))), [])
    chosen = whole_number(request.GET.get("example"), len(examples))
    data = request.POST or (examples[chosen][1] if chosen < len(examples) else None)
    form, columns = TrialForm(text.guide, data), []
    if form.is_valid():
        trial = (form.cleaned_data["edi"], form.given(), form.cleaned_data["request"])
        if "keep" in request.POST and _keep(request, version, *trial):
            return redirect(address("trial", version, example=len(compiled(version).guide.examples) - 1))
        sides = [version, *filter(None, [version.predecessor()])]
        columns = [_column(side, run_trial(compiled(side), *trial), form) for side in sides]
    titles = [(address("trial", version, example=index), title) for index, (title, _) in enumerate(examples)]
    return version_page(request, version, "trial", "trial", form=form, columns=columns, examples=titles)


def _column(version: Version, report: Report, form: TrialForm) -> Column:
    verdict = Verdict.of(report.valid, report.transactions, compiled(version).guide)
    questions = [
        question._replace(answers=[answer for answer in question.answers if field.valid_value(answer[0])])
        for question in verdict.questions
        if isinstance(field := form.fields.get(question.field), ChoiceField)
    ]
    return Column(version, report, verdict, questions)


def _examples(text: Compiled) -> list[tuple[str, dict[str, str]]]:
    return [(example.title, TrialForm.data_for(example, text.guide)) for example in text.guide.examples]


def _keep(request: HttpRequest, version: Version, edi: str, context: dict[str, str], their_request: str) -> bool:
    title = " ".join(request.POST.get("title", "").split())[:200]
    try:
        text = with_example(compiled(version), title, edi, context, their_request)
        if mistakes := Compiled(version.guide_id, text, version.base).mistakes:
            raise GrayboxError(f"This cannot be kept as an example: {mistakes[0].advice}")
        save_text(version, text, by=user_of(request), revision=version.revision, summary="Kept an example")
    except GrayboxError as error:
        messages.error(request, str(error))
        return False
    version.refresh_from_db()
    messages.success(request, "Kept as an example, with the verdict that it has now.")
    return True
