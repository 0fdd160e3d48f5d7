import pytest

import reliasym as rs


@pytest.fixture
def load(tmp_path):
    """Read text or bytes as a file with the given suffix."""

    def load(content, suffix=".txt", terminals=None, **options):
        path = tmp_path / f"net{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return rs.read(path, terminals, **options)

    return load
