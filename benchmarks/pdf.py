"""How long each installed guide takes to become a document, and then a PDF or a Word file."""

import time
from concurrent.futures import ProcessPoolExecutor
from io import BytesIO

from pypdf import PdfReader

from graybox.catalog import installed_catalog
from graybox_guides.documents.document import build_document
from graybox_guides.documents.pdf import document_pdf
from graybox_guides.documents.word import document_docx


def _measure(guide_id: str) -> tuple[float, bytes, float, bytes]:
    """In CPU seconds. Each format's time includes building the document."""
    validator = installed_catalog().validator(guide_id)
    started = time.process_time()
    document = build_document(validator)
    built = time.process_time()
    pdf = document_pdf(document)
    printed = time.process_time()
    word = document_docx(document)
    return printed - started, pdf, built - started + time.process_time() - printed, word


def main() -> None:
    ids = [listing.id for listing in installed_catalog().listings()]
    # A new process for each, since Typst remembers its layouts and related guides share many.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for guide_id, (pdf_time, pdf, word_time, word) in zip(ids, pool.map(_measure, ids), strict=True):
            as_pdf = f"PDF {pdf_time:5.2f} s {len(PdfReader(BytesIO(pdf)).pages):4} pages {len(pdf) / 1000:6.0f} kB"
            print(f"{guide_id:34} {as_pdf}   Word {word_time:5.2f} s {len(word) / 1000:4.0f} kB")


if __name__ == "__main__":
    main()
