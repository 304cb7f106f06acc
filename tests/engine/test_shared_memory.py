import os
import re
from pathlib import Path

from crowdtools.engine.launch import open_lammps


def test_lammps_inside_a_process_leaves_no_file_in_dev_shm():
    open_lammps("-log", "none").close()

    maps = Path("/proc/self/maps").read_text()
    mapped = re.findall(r"/dev/shm/mpich\S+", maps)
    assert mapped
    assert not any(map(os.path.exists, mapped))
