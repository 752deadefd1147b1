import pytest
from django.test import Client

from tests.lake import member


@pytest.fixture(autouse=True)
def folder(settings, tmp_path):
    settings.GRAYBOX_JOB_STORAGE = {**settings.GRAYBOX_JOB_STORAGE, "OPTIONS": {"location": str(tmp_path)}}
    return tmp_path


@pytest.fixture
def signed_in(db):
    def sign_in(name, *groups):
        client = Client()
        client.user = member(name, *groups)
        client.force_login(client.user, "django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def ana(signed_in):
    return signed_in("ana", "Analyst")


@pytest.fixture
def ben(signed_in):
    return signed_in("ben", "Analyst")
