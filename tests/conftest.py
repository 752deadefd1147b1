import gc

import pytest
from hypothesis import HealthCheck, settings

from graybox.catalog.installed import installed_catalog
from tests.support import PASSWORD

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Or the garbage collector would go over every module and test again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True, scope="session")
def counter_file(tmp_path_factory):
    """So that no test takes control numbers from the developer's own counter."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GRAYBOX_COUNTER_FILE", str(tmp_path_factory.mktemp("counter") / "control-numbers.sqlite3"))
        yield


@pytest.fixture
def catalog():
    return installed_catalog()


@pytest.fixture
def published(db, catalog):
    """The site as it is after its first start."""
    from graybox_guides.authoring.actions.loading_plugins import load_plugin_guides

    load_plugin_guides(catalog)


@pytest.fixture
def staff(published, django_user_model):
    """Makes a user who is in the groups named."""
    from django.contrib.auth.models import Group

    def make(name, *groups):
        user = django_user_model.objects.create_user(name, password=PASSWORD, is_staff=True)
        user.groups.set(Group.objects.filter(name__in=groups))
        return user

    return make


@pytest.fixture
def ana(staff):
    return staff("ana", "Analyst")


@pytest.fixture
def boss(staff):
    return staff("boss", "Reviewer", "Publisher")


@pytest.fixture
def clock(monkeypatch):
    from tests.lake import Clock

    monkeypatch.setattr("django.utils.timezone.now", clock := Clock())
    return clock


@pytest.fixture
def lake(db, clock):
    """A site whose only guide is a small one, at version 2.4. It is much quicker to set up than `published`."""
    from tests.lake import Lake

    return Lake(clock)
