"""dbt checks its settings against the kept schemas as it would against its own."""

import pytest
from dbt.contracts.project import ProjectFlags
from dbt_common.dataclass_schema import ValidationError, dbtClassMixin

from natalis.dbt_schemas import keep_json_schemas


@pytest.fixture
def derived(user_cache, monkeypatch):
    monkeypatch.setattr(dbtClassMixin, "json_schema", vars(dbtClassMixin)["json_schema"])
    return ProjectFlags.json_schema()


def schema_in_a_new_run():
    keep_json_schemas()
    return ProjectFlags.json_schema()


def test_a_kept_schema_is_read_again_and_still_refuses_bad_settings(derived, user_cache):
    assert schema_in_a_new_run() is derived
    kept = schema_in_a_new_run()
    assert kept == derived
    assert kept is not derived
    with pytest.raises(ValidationError):
        ProjectFlags.validate({"fail_fast": "sometimes"})


def test_a_damaged_entry_is_made_again(derived, user_cache):
    schema_in_a_new_run()
    [entry] = (user_cache / "schemas").iterdir()
    whole = entry.read_bytes()
    entry.write_bytes(whole[:30])
    assert schema_in_a_new_run() == derived
    assert entry.read_bytes() == whole


def test_a_cache_that_cannot_be_written_only_costs_time(derived, user_cache):
    user_cache.write_text("a file, not a folder")
    assert schema_in_a_new_run() == derived
