import pytest
from django.test import Client

from graybox_guides.accounts.models import ApiKey
from graybox_guides.jobs.steps import do_next_step
from tests.support import TEXAS


@pytest.fixture(autouse=True)
def folder(settings, tmp_path):
    """Parts hold two or three transactions."""
    settings.GRAYBOX_JOB_STORAGE = {**settings.GRAYBOX_JOB_STORAGE, "OPTIONS": {"location": str(tmp_path / "jobs")}}
    settings.GRAYBOX_JOB_PART_BYTES = 700
    return tmp_path / "jobs"


class Gateway(Client):
    def __init__(self):
        super().__init__(headers={"Authorization": f"Api-Key {ApiKey.objects.create_key(name='gateway')[1]}"})

    def send(self, data, query=f"guide={TEXAS}&context.territory=iou", **headers):
        return self.post(f"/api/v1/jobs?{query}", data, "application/x-www-form-urlencoded", headers=headers)

    def start(self, *arguments):
        answer = self.send(*arguments)
        assert answer.status_code == 202, answer.content
        return answer["Location"]

    def finish(self, job):
        while do_next_step():
            pass
        return self.get(job).json()

    def download(self, address):
        return b"".join(self.get(address).streaming_content).decode()


@pytest.fixture
def gateway(published):
    return Gateway()


@pytest.fixture
def stranger(published):
    return Gateway()
