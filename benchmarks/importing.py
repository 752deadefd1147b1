"""How long `graybox import` takes on a made-up PDF of 300 pages, and how much memory it needs."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pypdfium2

from benchmarks.document_files import as_pdf
from benchmarks.document_layouts import edisim, specbuilder
from benchmarks.made_up_guide import made_up_guide
from benchmarks.measuring import row

_MOST_SECONDS, _MOST_MEGABYTES = 30, 500


def main() -> None:
    program = Path(sys.executable).with_name("graybox")
    for layout, refs in ((edisim, 288), (specbuilder, 142)):
        # Each REF's codes and gray boxes fill one of EDISIM's pages, and two of SpecBuilder's.
        data = as_pdf(layout(made_up_guide(more_refs=refs, codes_each=12)), "Lakeside Power, X12 004010")
        pages = len(pypdfium2.PdfDocument(data))
        with tempfile.TemporaryDirectory() as folder:
            document = Path(folder, "guide.pdf")
            document.write_bytes(data)
            started = time.perf_counter()
            subprocess.run([program, "import", document, "--out", folder], check=True, capture_output=True)
            seconds = time.perf_counter() - started
        measure = f"Import {pages} pages, {layout.__name__}"
        row(measure, f"{seconds:.1f} s", f"under {_MOST_SECONDS} s", seconds < _MOST_SECONDS)
    # The system gives the peak of the largest process. The command and its child run together, so it is doubled.
    megabytes = 2 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    row("Memory, at most", f"{megabytes:.0f} MB", f"under {_MOST_MEGABYTES} MB", megabytes < _MOST_MEGABYTES)


if __name__ == "__main__":
    main()
