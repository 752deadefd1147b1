"""Record a release, for the tests that hold later code to it.

    python -m tests.releases.record VERSION CHECKOUT

CHECKOUT is a checkout of that release with its own `.venv`. First write `tests/releases/VERSION/build.py`, which
upgrades the last release's data folder and adds what is new. Beside it, this writes:

    data.zip        the data folder that `build.py` filled
    answers.json    each of its questions, with the release's own answer
    surface.json    the release's names, flags, routes, keys and rule ids

Never record a release again to make a test pass.
"""

import json
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.releases.asking import API_KEY, PASSWORD, environment, site_on

HERE = Path(__file__).parent


def record(folder, programs):
    with TemporaryDirectory() as built, TemporaryDirectory() as served:

        def run(*arguments):
            return subprocess.check_output([programs / "python", "-P", *arguments], cwd=built, env=environment(built))

        (folder / "surface.json").write_bytes(run(HERE / "surface.py"))
        questions = json.loads(run(folder / "build.py", API_KEY, PASSWORD))
        pack(Path(built), folder / "data.zip")
        with site_on(folder / "data.zip", served, programs / "graybox") as site:
            answers = {name: {**question, "answer": site.answer(question)} for name, question in questions.items()}
    assert all(each["answer"] == each["shows"] for each in answers.values() if "shows" in each)
    lines = (f"{json.dumps(name)}: {json.dumps(each)}" for name, each in answers.items())
    (folder / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def pack(home, archive):
    """Without the secret key, which a site makes again."""
    (home / "secret-key").unlink()
    with closing(sqlite3.connect(home / "graybox.sqlite3")) as database:
        database.execute("VACUUM")
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=9) as packed:
        for path in sorted(filter(Path.is_file, home.rglob("*"))):
            packed.write(path, path.relative_to(home))


if __name__ == "__main__":
    version, checkout = sys.argv[1:]
    record(HERE / version, Path(checkout).resolve() / ".venv" / "bin")
