import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.effort import cases

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=cases(100),
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A background job inherits SIGINT as ignored, and would hand that on to the commands under test.
signal.signal(signal.SIGINT, signal.default_int_handler)

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def samples():
    return ROOT / "sample_instances"


@pytest.fixture(scope="session")
def shared():
    """Other people's instances, kept beside the checkout and never in it."""
    folder = ROOT.parent / "shared"
    if not (folder / "instances").is_dir():
        pytest.skip("no ../shared folder of third-party instances")
    return folder
