from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_networks():
    """The folder of other people's network files, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "networks"
    if not folder.is_dir():
        pytest.skip("the folder of real network files is not beside this checkout")
    return folder
