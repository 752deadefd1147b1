"""Import and export the codes of an element or a list."""

from base64 import b64decode, b64encode
from contextlib import suppress
from functools import partial
from typing import Any

from django.conf import settings
from django.core.files.base import ContentFile, File
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from graybox import GrayboxError
from graybox.editing import Edit, Location, describe
from graybox.language import own_lines
from graybox.language import statements as s
from graybox.tables import SheetError
from graybox_guides.authoring.code_import import CodeImport, Columns, code_rows, read_codes
from graybox_guides.authoring.compiling import compile_instead
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views import panels
from graybox_guides.authoring.views.base import version_view
from graybox_guides.authoring.views.remarks import remarks
from graybox_guides.authoring.views.workbench import Target, bench_page
from graybox_guides.spreadsheets import XLSX_TYPE, write_csv, write_xlsx


@version_view
def import_codes(request: HttpRequest, version: Version) -> HttpResponse:
    """Only previews. The page then offers the resulting text for saving."""
    Right.EDIT.demand(request.user)
    target = _target(request, version)
    context: dict[str, Any] = {}
    if request.method == "POST":
        file, chosen = _file_and_columns(request)
        try:
            if file is None:
                raise SheetError("Choose a file first.")
            plan = read_codes(file, target.location.codes, chosen)
            context = {"headings": plan.headings, "columns": plan.columns, **_preview(version, target, plan)}
        except GrayboxError as error:
            headings = request.POST.getlist("heading") if chosen else getattr(error, "headings", ())
            context = {"refusal": str(error), "headings": headings, "columns": chosen}
        if file:
            file.seek(0)
            is_carried = (file.size or 0) <= settings.GRAYBOX_MAX_DIRECT_BYTES // 2
            context |= {"file_name": file.name, "content": b64encode(file.read()).decode() if is_carried else ""}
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


def _file_and_columns(request: HttpRequest) -> "tuple[File[bytes] | None, Columns | None]":
    """The preview carries the file, so that other columns can be chosen without sending it again."""
    file: File[bytes] | None = request.FILES.get("file")
    if file is None and (content := request.POST.get("content")):
        with suppress(ValueError):
            file = ContentFile(b64decode(content), request.POST.get("file_name", ""))
    code = request.POST.get("code_column")
    return file, Columns(code, request.POST.get("description_column", "")) if code else None


def _preview(version: Version, target: Target, plan: CodeImport) -> dict[str, Any]:
    text = _imported(target, plan)
    result = compile_instead(version, text)
    shown = {"plan": plan, "rows": _rows(plan, target.location), "text": text}
    if result.mistakes:
        return {**shown, "problems": remarks(result.mistakes, result, target.text)}
    checked, known = remarks(result.problems(), result), {problem.advice for problem in target.text.problems()}
    errors = remarks((error for error in result.errors() if error.advice not in known), result)
    return {**shown, "preview": panels.preview(result, target.page), "checked": checked, "new_errors": errors}


def _imported(target: Target, plan: CodeImport) -> str:
    edit = Edit(target.text.text, target.location.path)
    for code in plan.removed:
        edit.remove(code)
    for old, new in plan.changed:
        edit.change(old, new, own_lines(new, ""))
    for code in plan.added:
        edit.add(code, own_lines(code, ""))
    return edit.text()


def _rows(plan: CodeImport, location: Location) -> list[dict[str, Any]]:
    """The first of each kind."""
    most, row = panels.MOST_ITEMS, partial(describe, location=location)
    return [
        *({"kind": "removed", "old": row(code)} for code in plan.removed[:most]),
        *({"kind": "changed", "old": row(old), "new": row(new)} for old, new in plan.changed[:most]),
        *({"kind": "added", "new": row(code)} for code in plan.added[:most]),
    ]
