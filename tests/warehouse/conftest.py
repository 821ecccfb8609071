import platformdirs
import pytest


@pytest.fixture
def user_cache(tmp_path, monkeypatch):
    """Stands in for the user's cache folder, and does not exist yet."""
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: tmp_path / "cache")
    return tmp_path / "cache"
