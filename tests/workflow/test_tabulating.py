import pytest

from tests.workflow.desk import table_of


def test_a_swept_timestep_keeps_its_column(desk):
    desk.give(desk.run("--set", "replicates=1", "--set", "sweep={timestep: [auto, 1e-3]}"))
    runs = table_of(desk.study)
    assert runs["timestep"].tolist() == ["auto", "0.001"]
    assert runs["timestep_measured"][1] == pytest.approx(1e-3)
    assert runs["timestep_measured"][0] > 2e-3
