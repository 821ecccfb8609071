import pytest

from made_files import Reader


@pytest.fixture
def read(tmp_path):
    reader = Reader(tmp_path)
    yield reader
    reader.engine.close()
