"""The rosters that a node of the search still has open."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from attrs import frozen

from rosterdsl.engine.arrays import Flags, Floats, Ints, Lines
from rosterdsl.engine.graphs.line_graph import number_alike

NO_BIAS = np.zeros((0, 0, 0))


@frozen(eq=False, slots=False)
class Domain:
    """Twins with the same choices open form one *class*, which its first member, the leader, stands for."""

    allowed: Flags  # [person, day, choice]
    helper_limits: Floats  # [helper, low or high]
    twins: Ints
    bias: Floats = NO_BIAS  # [person, day, choice]: added to the costs by a dive, so that no bound holds

    @cached_property
    def leader_of(self) -> Ints:
        if self.twins[-1] == len(self.twins) - 1:
            return self.twins
        keys: list[object] = [
            (twin, mask.tobytes()) for twin, mask in zip(self.twins.tolist(), self.allowed, strict=True)
        ]
        numbers, firsts = number_alike(keys)
        return np.array(firsts, np.int32)[numbers]

    @cached_property
    def class_size(self) -> Floats:
        """By person; 0 for all but leaders."""
        return np.bincount(self.leader_of, minlength=len(self.twins)).astype(float)

    @cached_property
    def leaders(self) -> Ints:
        return np.flatnonzero(self.class_size).astype(np.int32)

    def members(self, leader: int) -> list[int]:
        return [int(person) for person in np.flatnonzero(self.leader_of == leader)]

    def admits(self, people: Ints, lines: Lines) -> Flags:
        days = np.arange(self.allowed.shape[1])
        return np.asarray(self.allowed[people[:, None], days, lines].all(axis=1))
