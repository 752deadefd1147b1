import pytest
from hypothesis import HealthCheck, settings

from graybox.catalog.installed import installed_catalog

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def catalog():
    return installed_catalog()
