"""The wheel holds all that the product needs, and its plain install needs no Django."""

import os
import subprocess
import sys
import zipfile

import pytest

from tests.support import ROOT, TEXAS

FOLDERS = ("engine", "plugins", "guides", "frontend")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_source_and_data_file(wheel):
    files = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*") if path.is_file()]
    wanted = {"/".join(path.relative_to(ROOT).parts[1:]) for path in files if "__pycache__" not in path.parts}
    assert wanted - set(zipfile.ZipFile(wheel).namelist()) == set()


def test_the_command_line_works_from_the_wheel_without_django(wheel, tmp_path):
    zipfile.ZipFile(wheel).extractall(tmp_path)
    program = (
        "import sys; sys.modules['django'] = None\n"
        "import graybox.cli; assert graybox.__file__.startswith(sys.argv.pop()); graybox.cli.main()"
    )
    arguments = ["validate", ROOT / "examples" / "texas-valid.x12", "--guide", TEXAS, tmp_path]
    run = subprocess.run([sys.executable, "-c", program, *arguments], cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")


def test_a_process_whose_guide_is_in_the_parse_cache_does_not_load_the_parser(tmp_path):
    program = f"import sys, graybox; graybox.validate('', '{TEXAS}'); print('lark' in sys.modules)"
    own_cache = os.environ | {"XDG_CACHE_HOME": str(tmp_path), "HOME": str(tmp_path)}
    runs = [subprocess.check_output([sys.executable, "-c", program], env=own_cache, text=True) for _ in range(2)]
    assert runs == ["True\n", "False\n"]
