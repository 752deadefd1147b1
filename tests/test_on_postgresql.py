"""Run again on PostgreSQL the tests whose queries, constraints or row locks SQLite cannot vouch for."""

import os
import subprocess
import sys

import pytest

from benchmarks.backends import MissingServiceError, own_database
from tests.support import ROOT

TESTS = {
    "authoring/test_simultaneous_saves.py": None,
    "authoring/test_simultaneous_publications.py": None,
    "authoring/test_migrations.py": None,
    "jobs/test_job_admin.py": [
        "test_a_clerk_uploads_a_file_downloads_its_997_and_deletes_it",
        "test_the_verdict_says_everywhere_which_rules_went_unchecked_and_why",
        "test_a_job_that_has_lost_its_files_says_so_and_can_be_deleted",
        "test_the_home_page_charts_the_reject_rate_and_the_top_rules_and_partners",
    ],
    "jobs/test_history.py": [
        "test_of_simultaneous_claims_exactly_one_wins",
        "test_a_job_that_gave_no_verdicts_leaves_nothing_in_the_history_and_can_be_sent_again",
    ],
    "jobs/test_job_faults.py": [
        "test_after_a_restore_without_files_each_route_says_so_and_the_file_can_be_sent_again",
    ],
    "test_tables.py": ["test_a_table_that_is_tied_to_a_partner_judges_no_other_utilitys_customers"],
}
"""By file. None stands for all of its tests."""


def test_simultaneous_edits_the_migrations_and_the_jobs_desk_pass_on_postgresql():
    chosen = [f"{file}::{name}" if name else file for file, names in TESTS.items() for name in names or [None]]
    command = [sys.executable, "-m", "pytest", *(f"tests/guides/{test}" for test in chosen), "-p", "no:cacheprovider"]
    try:
        with own_database() as database:
            run = subprocess.run(command, cwd=ROOT, env=os.environ | database, capture_output=True, text=True)
    except MissingServiceError as error:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(str(error))
    assert run.returncode == 0, run.stdout + run.stderr
