"""All that the check finds in a version, and which of its rules the examples or some pasted X12 exercise."""

from django.http import HttpRequest, HttpResponse

from graybox.analysis import STATUS_TITLES, Coverage
from graybox_guides.authoring.compiling import Compiled, compiled
from graybox_guides.authoring.forms.guides import TrialForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import version_page, version_view
from graybox_guides.authoring.views.remarks import remarks


@version_view
def check(request: HttpRequest, version: Version) -> HttpResponse:
    text = compiled(version)
    shown = {} if text.mistakes else _coverage(text, TrialForm(text.guide, request.POST or None))
    return version_page(request, version, "check", "check", checked=remarks(text.problems(), text), **shown)


def _coverage(text: Compiled, form: TrialForm) -> dict[str, object]:
    form.fields["edi"].label = "Transactions"
    coverage = Coverage(text.validator)
    if not form.is_bound:
        coverage.add_examples()
    elif form.is_valid() and not coverage.add(form.cleaned_data["edi"], form.given(), form.cleaned_data["request"]):
        form.add_error("edi", f"There is no {text.guide.standard.id} here.")
    groups = [(STATUS_TITLES[status], rules) for status, rules in coverage.by_status().items() if rules]
    return {"form": form, "coverage": coverage, "groups": groups}
