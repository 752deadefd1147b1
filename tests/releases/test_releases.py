"""What users stored with a release still opens, and what they programmed against is still there.

Each folder here is one release, as record.py recorded it.
"""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.releases.asking import environment, site_on

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/build.py"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def known_part(answer, recorded):
    """Today's answer without the JSON keys that have been added since."""
    if isinstance(answer, dict) and isinstance(recorded, dict):
        return {key: known_part(answer[key], recorded[key]) for key in answer if key in recorded}
    if isinstance(answer, list) and isinstance(recorded, list):
        return [*map(known_part, answer, recorded), *answer[len(recorded) :]]
    return answer


@each_release
def test_a_stored_data_folder_gives_the_same_answers_and_its_unfinished_job_ends(release, tmp_path):
    questions = json.loads((release / "answers.json").read_text())
    with site_on(release / "data.zip", tmp_path, Path(sys.executable).with_name("graybox")) as site:
        for name, question in questions.items():
            assert known_part(site.answer(question), question["answer"]) == question["answer"], name


@pytest.fixture(scope="module")
def surface(tmp_path_factory):
    command = [sys.executable, "-P", HERE / "surface.py"]
    return json.loads(subprocess.check_output(command, env=environment(tmp_path_factory.mktemp("home"))))


def broken_promises(released, today):
    """Lines that have gone, and new demands of something that was released."""
    gone = [line for line in released - today if " requires " not in line]
    demanded = [line for line in today - released if " requires " in line and line.split(" requires ")[0] in released]
    return sorted(gone + demanded)


@each_release
def test_every_released_name_flag_setting_route_key_and_rule_id_is_still_there(release, surface):
    released = json.loads((release / "surface.json").read_text())
    broken = {kind: broken_promises(set(lines), set(surface[kind])) for kind, lines in released.items()}
    assert {kind: lines for kind, lines in broken.items() if lines} == {}


def test_an_addition_keeps_the_promise_but_a_removal_or_a_new_demand_breaks_it():
    released = {"f", "f takes a=", "f takes b=", "f requires b"}
    assert broken_promises(released, {"f", "f takes a=", "f takes b=", "f takes c=", "g", "g requires a"}) == []
    assert broken_promises(released, {"f", "f takes b=", "f requires c"}) == ["f requires c", "f takes a="]
