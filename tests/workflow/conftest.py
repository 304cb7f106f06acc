import pytest

from tests.workflow.desk import Desk, table_of


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A desk on which the hall has been run with no disturbance."""
    desk = Desk(tmp_path_factory.mktemp("finished"))
    desk.give(desk.run())
    return desk


@pytest.fixture(scope="session")
def undisturbed(finished):
    return table_of(finished.study)
