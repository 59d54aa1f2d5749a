import pytest

from tests.tables.reading import opened


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return opened(tmp_path / "file", **options)

    return read
