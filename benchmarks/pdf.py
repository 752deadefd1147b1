"""How long each installed guide takes to become a document and then a PDF."""

import time
from concurrent.futures import ProcessPoolExecutor
from io import BytesIO

from pypdf import PdfReader

from graybox.catalog import installed_catalog
from graybox_guides.documents.document import build_document
from graybox_guides.documents.pdf import document_pdf


def _measure(guide_id: str) -> tuple[float, bytes]:
    validator = installed_catalog().validator(guide_id)
    started = time.perf_counter()
    pdf = document_pdf(build_document(validator))
    return time.perf_counter() - started, pdf


def main() -> None:
    ids = [listing.id for listing in installed_catalog().listings()]
    times = {}
    # A new process for each, since Typst remembers its layouts and related guides share many.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for guide_id, (seconds, pdf) in zip(ids, pool.map(_measure, ids), strict=True):
            times[guide_id] = seconds
            pages = len(PdfReader(BytesIO(pdf)).pages)
            print(f"{guide_id:34} {seconds:5.2f} s {pages:4} pages {len(pdf) / 1000:6.0f} kB")
    slowest = max(times, key=times.__getitem__)
    print(f"Slowest: {slowest}, {times[slowest]:.2f} s")


if __name__ == "__main__":
    main()
