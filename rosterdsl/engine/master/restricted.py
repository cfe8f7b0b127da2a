"""The restricted master: a mix of known lines for each class of people, against the rows.

Each row has two *box* columns, which keep its dual near a centre and the programme feasible. Rows that seldom
bind, such as caps and banned pairs, are *lazy*: they stay out of the programme until a mix breaks them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Ints, Lines
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.domain import Domain
from rosterdsl.engine.master.fractional import ZERO, Mix
from rosterdsl.engine.master.linearisation import Relaxation
from rosterdsl.engine.master.simplex import UNBOUNDED, Lp, Optimum

NONE = -1
LINES_A_ROW = 2.5
MOST_IDLE = 10


class Answer(NamedTuple):
    mix: Mix
    duals: Floats
    class_duals: Floats
    boxed: bool  # the mix uses box columns, so its value is too low
    complete: bool  # the mix breaks no lazy row


class Master:
    """The programme's rows are one for each person and then the active rows. Its columns begin with the
    helpers.
    """

    def __init__(self, relaxation: Relaxation, clock: Clock) -> None:
        self._relaxation, self._instance = relaxation, relaxation.instance
        people, days, rows = self._instance.people, self._instance.days, len(relaxation.curves)
        self._lp = Lp(clock)
        self._lp.add_rows(np.ones(people), np.ones(people), np.zeros(people + 1), [], [])
        self._active = np.empty(0, np.int32)
        self._place = np.full(rows, NONE, np.int32)  # of each row in the programme
        self._idle = np.zeros(rows, np.int32)  # solves since it last had a dual
        self._centre, self._width = np.zeros(rows), np.ones(rows)
        self._constant = self._instance.constant + sum(min(curve.cost) for curve in relaxation.curves)
        self._shapes = [curve.linear() for curve in relaxation.curves]
        self._free = (
            np.array([shape[:2] for shape in self._shapes]).reshape(-1, 2).T
        )  # where a row costs least
        kinds = [("person", "i4"), ("line", "i2", (days,)), ("row", "i4"), ("box", "f8"), ("live", "?")]
        self._columns = np.zeros(0, kinds)
        self._known: set[bytes] = set()
        helpers = relaxation.helpers
        self._helpers = slice(len(helpers))
        self._lp.add_columns(
            [h.cost for h in helpers], [h.high for h in helpers], np.zeros(len(helpers) + 1), [], []
        )
        self._record(len(helpers))
        self._activate(np.flatnonzero(~relaxation.lazy).astype(np.int32))

    def _record(self, count: int, **fields: object) -> None:
        records = np.zeros(count, self._columns.dtype)
        for name, value in ({"person": NONE, "row": NONE, "live": True} | fields).items():
            records[name] = value
        self._columns = np.concatenate((self._columns, records))

    def _line_columns(self) -> tuple[Ints, Ints, Lines]:
        places = np.flatnonzero(self._columns["person"] != NONE).astype(np.int32)
        return places, self._columns["person"][places], self._columns["line"][places]

    def _activate(self, rows: Ints) -> None:
        if not len(rows):
            return
        relaxation, first = self._relaxation, self._lp.rows
        self._place[rows], self._idle[rows] = first + np.arange(len(rows)), 0
        self._active = np.concatenate((self._active, rows))
        places, people, lines = self._line_columns()
        made = self._instance.columns(people, lines)
        _, _, helper, helper_row, helper_amount = relaxation.helper_arrays
        place = self._place[np.concatenate((made.row, helper_row))] - first
        order = np.flatnonzero(place >= 0)
        order = order[np.argsort(place[order], kind="stable")]
        shapes = [self._shapes[row] for row in rows.tolist()]
        lowest, highest = (self._free[:, rows] - relaxation.base[rows]).clip(-UNBOUNDED, UNBOUNDED)
        self._lp.add_rows(
            lowest,
            highest,
            np.searchsorted(place[order], np.arange(len(rows) + 1)),
            np.concatenate((np.repeat(places, np.diff(made.start)), helper))[order],
            np.concatenate((made.amount, helper_amount))[order],
        )
        own = [(row, *slack, 0.0) for row, shape in zip(rows, shapes, strict=True) for slack in shape.slacks]
        own += [(row, 0.0, INF, sign, sign) for row in rows for sign in (1.0, -1.0)]
        row, cost, high, sign, box = np.array(own).T
        row = row.astype(np.int32)
        self._lp.add_columns(cost, high.clip(max=UNBOUNDED), np.arange(len(own) + 1), self._place[row], sign)
        self._record(len(own), row=row, box=box)
        self._price_box()

    def enter(self, domain: Domain, priced: Instance) -> None:
        """Lines that the `priced` instance has since ruled out are barred too."""
        places, people, lines = self._line_columns()
        live = domain.admits(people, lines) & (domain.class_size[people] > 0)
        live[live] = priced.columns(people[live], lines[live]).cost < INF
        self._columns["live"][places] = live
        self._lp.high[places] = UNBOUNDED * live
        self._lp.fix_first_rows(domain.class_size)
        self._lp.low[self._helpers], self._lp.high[self._helpers] = domain.helper_limits.T

    def set_box(self, centre: Floats, width: Floats) -> None:
        self._centre, self._width = centre, width
        self._activate(np.flatnonzero((self._place == NONE) & (np.abs(centre) > width)).astype(np.int32))
        self._price_box()

    def _price_box(self) -> None:
        boxes = np.flatnonzero(self._columns["box"])
        rows = self._columns["row"][boxes]
        self._lp.cost[boxes] = self._width[rows] + self._columns["box"][boxes] * self._centre[rows]

    def add(self, people: Ints, lines: Lines, improving: Answer | None = None) -> int:
        """Adds the lines that are new, or only those that would improve a mix, and says how many."""
        new = {key: index for index, key in enumerate(_keys(people, lines)) if key not in self._known}
        if not new:
            return 0
        chosen = list(new.values())
        people, lines = people[chosen], lines[chosen]
        made = self._instance.columns(people, lines)
        column_of = np.repeat(np.arange(len(people)), np.diff(made.start))
        wanted = made.cost < INF
        if improving is not None:
            paid = np.bincount(column_of, improving.duals[made.row] * made.amount, len(people))
            wanted = made.cost - paid - improving.class_duals[people] < -ZERO
        count = int(wanted.sum())
        if not count:
            return 0
        entries = wanted[column_of] & (self._place[made.row] != NONE)
        columns = np.concatenate((np.flatnonzero(wanted), column_of[entries]))
        order = np.argsort(columns, kind="stable")
        self._lp.add_columns(
            made.cost[wanted],
            np.full(count, UNBOUNDED),
            np.append(0, np.cumsum(np.bincount(columns, minlength=len(people))[wanted])),
            np.concatenate((people[wanted], self._place[made.row[entries]]))[order],
            np.concatenate((np.ones(count), made.amount[entries]))[order],
        )
        self._known.update(key for key, kept in zip(new, wanted.tolist(), strict=True) if kept)
        self._record(count, person=people[wanted], line=lines[wanted])
        return count

    def solve(self) -> Answer | None:
        """Lazy rows that the mix breaks are there for the next solve."""
        optimum = self._lp.solve()
        if optimum is None:
            return None
        relaxation, columns, people = self._relaxation, self._columns, self._instance.people
        positive = optimum.values > ZERO
        used = np.flatnonzero(positive & columns["live"] & (columns["person"] != NONE))
        duals = np.zeros(len(self._place))
        duals[self._active] = optimum.duals[people:]
        in_use = columns["person"][used], columns["line"][used], optimum.values[used]
        broken = np.empty(0, np.intp)
        if len(self._active) < len(self._place):
            activity = relaxation.activity(*in_use)
            excess = np.maximum(self._free[0] - activity, activity - self._free[1])
            broken = np.flatnonzero((self._place == NONE) & (excess > 10 * ZERO * relaxation.scale))
        boxed = bool(columns["box"][positive].any())
        helpers = optimum.values[self._helpers]
        mix = Mix(optimum.value + self._constant, helpers, *in_use)
        self._idle = np.where(duals == 0, self._idle + 1, 0)
        self._thin_out(optimum)
        self._activate(broken.astype(np.int32))
        return Answer(mix, duals, optimum.duals[:people], boxed, complete=not len(broken))

    def _thin_out(self, optimum: Optimum) -> None:
        """Once there are too many lines, drops the least promising, and the lazy rows that have long been
        idle.
        """
        columns, reduced = self._columns, optimum.reduced_costs
        is_line, dead = columns["person"] != NONE, ~columns["live"] & ~optimum.basic
        room = int(LINES_A_ROW * self._lp.rows) + 20
        if is_line.sum() <= 1.3 * room and dead.sum() <= 0.2 * room:
            return
        live_costs = reduced[is_line & ~dead]
        cut = np.partition(live_costs, room)[room] if len(live_costs) > room else INF
        dropped = dead | (is_line & ~optimum.basic & (reduced >= max(cut, ZERO)))
        self._known.difference_update(_keys(columns["person"][dropped], columns["line"][dropped]))
        active = self._active
        idle = self._relaxation.lazy[active] & (self._idle[active] > MOST_IDLE)
        idle &= optimum.slack[self._instance.people :] & (np.abs(self._centre[active]) < self._width[active])
        dropped |= np.isin(columns["row"], active[idle])
        self._lp.delete(np.flatnonzero(dropped), self._place[active[idle]])
        self._columns, self._active = columns[~dropped], active[~idle]
        self._place[active[idle]] = NONE
        self._place[self._active] = self._instance.people + np.arange(len(self._active))


def _keys(people: Ints, lines: Lines) -> list[bytes]:
    keyed = np.column_stack((people.astype(np.int16), lines))
    return keyed.view(f"V{keyed.shape[1] * keyed.itemsize}").ravel().tolist()  # type: ignore[no-any-return]
