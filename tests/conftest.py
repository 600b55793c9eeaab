import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["ORT_DISABLE_TELEMETRY"] = "1"
os.environ["SDL_VIDEODRIVER"] = "dummy"
os.environ["SDL_AUDIODRIVER"] = "dummy"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("PUSHWISE_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("PUSHWISE_BOXOBAN", raising=False)
    for mirror in ("PUSHWISE_BOXOBAN_URL", "PUSHWISE_SKINNER_URL"):
        monkeypatch.setenv(mirror, "no address, so that nothing can be fetched")
    return tmp_path / "home"


@pytest.fixture
def portfolio_only(monkeypatch):
    """`classic` treats tiny levels as it treats large ones."""
    monkeypatch.setattr("pushwise.solver.options._TINY_BOXES", 0)


@pytest.fixture
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs the reference data in ../shared")
    return folder
