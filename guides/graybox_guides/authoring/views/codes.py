"""Import and export the codes of an element or a list."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from graybox.editing import Edit
from graybox.errors import GrayboxError
from graybox.language import statements as s
from graybox.language.formatter import own_lines
from graybox_guides.authoring.code_import import CodeImport, code_rows, read_codes
from graybox_guides.authoring.compiling import compile_instead
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views import panels
from graybox_guides.authoring.views.base import version_view
from graybox_guides.authoring.views.workbench import Target, bench_page
from graybox_guides.publishing.sections import code_row
from graybox_guides.spreadsheets import XLSX_TYPE, write_csv, write_xlsx


@version_view
def import_codes(request: HttpRequest, version: Version) -> HttpResponse:
    """Only previews. The page then offers the resulting text for saving."""
    Right.EDIT.demand(request.user)
    target = _target(request, version)
    context: dict[str, Any] = {}
    if request.method == "POST":
        try:
            if not (file := request.FILES.get("file")):
                raise GrayboxError("Choose a file first.")
            plan = read_codes(file, target.location.codes)
            text = _imported(target, plan)
            result = compile_instead(version, text)
            context = {"plan": plan, "rows": _rows(plan), "text": text, "file_name": file.name}
            context["problems"] = list(map(str, result.mistakes))
            context |= {} if result.mistakes else {"preview": panels.preview(result, target.page)}
        except GrayboxError as error:
            context = {"refusal": str(error)}
    return bench_page(request, version, target.text, target.page, "import", target=target, **context)


@version_view
@require_safe
def export_codes(request: HttpRequest, version: Version, kind: str) -> HttpResponse:
    location = _target(request, version).location
    rows, name = code_rows(location.codes), slugify(f"{version.guide_id} {location.name.replace('*', ' ')}")
    headers = {"Content-Disposition": content_disposition_header(True, f"{name}.{kind}")}
    if kind == "xlsx":
        return HttpResponse(write_xlsx({"Codes": rows}), content_type=XLSX_TYPE, headers=headers)
    return HttpResponse("".join(write_csv(rows)), content_type="text/csv; charset=utf-8", headers=headers)


def _target(request: HttpRequest, version: Version) -> Target:
    target = Target.of(request, version)
    if not isinstance(target.location.statement, s.Element | s.CodeList):
        raise Http404("Only an element or a list has codes.")
    return target


def _imported(target: Target, plan: CodeImport) -> str:
    edit = Edit(target.text.text, target.location.path)
    for code in plan.removed:
        edit.remove(code)
    for old, new in plan.changed:
        edit.change(old, new, own_lines(new, ""))
    for code in plan.added:
        edit.add(code, own_lines(code, ""))
    return edit.text()


def _rows(plan: CodeImport) -> list[dict[str, Any]]:
    """The first of each kind."""
    most = panels.MOST_ITEMS
    return [
        *({"kind": "removed", "old": code_row(code)} for code in plan.removed[:most]),
        *({"kind": "changed", "old": code_row(old), "new": code_row(new)} for old, new in plan.changed[:most]),
        *({"kind": "added", "new": code_row(code)} for code in plan.added[:most]),
    ]
