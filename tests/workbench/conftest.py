import pytest

from tests.workbench.bench import Tab, write_bundle


@pytest.fixture
def ward(tmp_path):
    return write_bundle(tmp_path / "ward")


@pytest.fixture
def tab(ward):
    return Tab(ward)
