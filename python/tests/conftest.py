import tempfile

import pytest


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test works in an empty folder, and must leave no temporary file."""
    work, temporary = tmp_path / "work", tmp_path / "temporary"
    work.mkdir()
    temporary.mkdir()
    monkeypatch.chdir(work)
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    monkeypatch.setenv("TMPDIR", str(temporary))
    yield temporary
    assert not list(temporary.glob("availsim*"))


@pytest.fixture
def pumps():
    """Two pumps of 5 for a demand of 10, each up 90% of the time."""
    return {
        "horizon": "1000h", "start": "steady", "replications": 200,
        "types": {"pump": {"mttf": "90h", "mttr": "10h", "capacity": 5}},
        "nodes": [{"id": "well", "supply": 20}, {"id": "town", "demand": 10}],
        "edges": [{"id": name, "from": "well", "to": "town", "type": "pump"} for name in "AB"],
    }  # fmt: skip
