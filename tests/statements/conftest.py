import pytest

import reliasym as rs


@pytest.fixture(scope="session")
def audit():
    return rs.audit()
