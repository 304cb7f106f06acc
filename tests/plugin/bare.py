"""LAMMPS with a few people, for looking at forces in full precision."""

import math
from contextlib import contextmanager

import numpy as np

from crowdtools.engine.launch import open_lammps

HELBING = {"strength": 2000.0, "range": 0.08, "body": 1.2e5, "friction": 2.4e5, "reach": 0.42}


def pair_style(law, extra=""):
    return f"pair_style crowd/social {' '.join(f'{k} {v}' for k, v in law.items())} {extra}"


@contextmanager
def world(positions, velocities=None, radii=0.3, masses=80.0, states=0, types=None):
    positions = np.asarray(positions, dtype=float)
    count = len(positions)
    types = types or [1] * count
    velocities = np.zeros((count, 2)) if velocities is None else np.asarray(velocities, dtype=float)
    (left, bottom), (right, top) = positions.min(axis=0) - 20, positions.max(axis=0) + 20
    engine = open_lammps("-log", "none", "-nocite")
    try:
        engine.commands_string(f"""
            units si
            dimension 2
            boundary f f p
            atom_style sphere
            atom_modify map array sort 0 0
            neighbor 1.0 nsq
            comm_modify vel yes
            fix status all property/atom i_state d_load d_speed d_delay d_stress ghost yes
            region floor block {left} {right} {bottom} {top} -0.5 0.5
            create_box {max(types)} floor
        """)
        padded = [np.c_[values, np.zeros(count)].ravel() for values in (positions, velocities)]
        engine.create_atoms(count, range(1, count + 1), types, *padded)
        for name, values in ("radius", radii), ("rmass", masses), ("i_state", states):
            engine.numpy.extract_atom(name)[:count] = values
        yield engine
    finally:
        engine.close()


def per_person(engine, name):
    values = engine.numpy.extract_atom(name)[: engine.get_natoms()]
    return np.array(values[:, :2] if values.ndim == 2 else values)


def by_the_formula(law, offset, relative_velocity, contact):
    """The force on someone at `offset` from a partner, and its part in their load."""
    distance = math.hypot(*offset)
    if distance - contact > law["reach"]:
        return np.zeros(2), 0.0
    normal = np.asarray(offset) / distance
    across = np.array([-normal[1], normal[0]])
    overlap = max(contact - distance, 0.0)
    push = law["strength"] * math.exp((contact - distance) / law["range"]) + law["body"] * overlap
    rub = law["friction"] * overlap * np.dot(relative_velocity, across)
    return push * normal + rub * across, push if overlap > 0 else 0.0
