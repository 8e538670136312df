import pytest
from hypothesis import HealthCheck, settings

from tests.builders import SHARED

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of public banks and exchange files, which is not part of the repository."""
    if not SHARED.is_dir():
        pytest.skip("the public test data is not beside this checkout")
    return SHARED
