"""The best roster of a tiny problem, by scoring every roster with the naive scorer."""

from itertools import product

import numpy as np


class BruteForce:
    def __init__(self, case):
        self._naive = naive = case.naive(case.problem)
        self._people = case.people
        self._lines = list(product(case.duties, repeat=case.days))
        self._own = {person: [naive.personal(person, line) for line in self._lines] for person in case.people}
        self._tables = [(check, self._table(check)) for check in naive.checks()]

    def least_cost(self, counts=lambda source, people, day: True):
        """None if no roster keeps the hard rules. Only the rules that `counts` picks out apply."""
        total = self._costs(counts)
        return None if np.isinf(total.min()) else int(total.min())

    def least_in_turn(self, names):
        """The least cost of each named rule in turn, and last of the others."""
        total = self._costs(lambda *_: True)
        allowed, found = np.isfinite(total), []
        if not allowed.any():
            return None
        for name in names:
            own = self._costs(lambda source, *_, name=name: getattr(source, "name", None) == name)
            found.append(int(own[allowed].min()))
            allowed &= own == found[-1]
        return [*found, int(total[allowed].min()) - sum(found)]

    def _costs(self, counts):
        total = np.zeros([len(self._lines)] * len(self._people))
        for person, lines in self._own.items():
            kept = ([c for c in charges if counts(c.source, (person,), c.day)] for charges in lines)
            costs = [sum(_cost(charge.weight, charge.units) for charge in charges) for charges in kept]
            total += self._along(person, costs)
        for check, (table, places) in self._tables:
            if counts(check.source, tuple(check.people), check.day):
                total += table[places]
        return total

    def _along(self, person, values):
        return np.reshape(values, [-1 if other == person else 1 for other in self._people])

    def _table(self, check):
        """A team rule's cost for each combination of what it can see, and where each line falls in it."""
        distinct, places = [], []
        for person in check.people:
            seen = {}
            numbers = [seen.setdefault(check.view(person, line), len(seen)) for line in self._lines]
            distinct.append(list(seen))
            places.append(self._along(person, numbers))
        costs = [_cost(check.weight, sum(check.judge(views))) for views in product(*distinct)]
        return np.reshape(np.array(costs, float), [len(seen) for seen in distinct]), tuple(places)


def _cost(weight, units):
    return units and (np.inf if weight is None else weight * units)
