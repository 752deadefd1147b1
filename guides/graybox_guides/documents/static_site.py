"""Write a guide as files that any web server can serve."""

import shutil
from pathlib import Path

import django
from django.conf import settings

from graybox.model import Assumption
from graybox.validation import Validator
from graybox_guides.documents.dictionary import spreadsheet_rows
from graybox_guides.documents.document import build_document
from graybox_guides.documents.html import Frame, document_html
from graybox_guides.documents.pdf import document_pdf
from graybox_guides.documents.view import View
from graybox_guides.documents.word import document_docx
from graybox_guides.spreadsheets import write_xlsx

_HERE = Path(__file__).parent


def write_site(validator: Validator, assumed: Assumption, folder: Path) -> None:
    if not settings.configured:  # only the templates are needed, so no data folder or database is touched
        engine = {"BACKEND": "django.template.backends.django.DjangoTemplates", "DIRS": [_HERE / "templates"]}
        settings.configure(TEMPLATES=[engine], USE_I18N=False)
        django.setup()
    document = build_document(validator, assumed)
    pdf, word, workbook = (f"{document.id}.{suffix}" for suffix in ("pdf", "docx", "xlsx"))
    shutil.copytree(_HERE / "static" / "documents", folder / "assets", dirs_exist_ok=True)
    (folder / pdf).write_bytes(document_pdf(document))
    (folder / word).write_bytes(document_docx(document))
    (folder / workbook).write_bytes(write_xlsx({"Data dictionary": spreadsheet_rows(View(validator.guide, assumed))}))
    page = document_html(document, Frame("assets/", [("PDF", pdf), ("Word", word), ("Dictionary (XLSX)", workbook)]))
    (folder / "index.html").write_text(page, encoding="utf-8", errors="replace")
