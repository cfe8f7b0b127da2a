"""Linear forms and their ranges, lowered to rows, hinges and groups."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from attrs import evolve

from rosterdsl.compiler.program import Form, Range, Term
from rosterdsl.engine.arrays import INF, Flags, Floats, Longs
from rosterdsl.engine.formulation.rows import FLAT, GROUP, HINGE, LINEAR, SQUARED, Rows
from rosterdsl.engine.graphs.placement import tally_key
from rosterdsl.engine.graphs.rounding import grain_of, owner_of, rounded

SHAPES = {"linear": LINEAR, "flat": FLAT, "squared": SQUARED}
NO_ENTRIES = np.empty(0, np.int64), np.empty(0)


class RowBuilder:
    def __init__(self, allowed: Flags, tallies: Sequence[Mapping[Hashable, object]]) -> None:
        self._people, self._days, self._choices = allowed.shape
        self._tally_cells = [{key: index for index, key in enumerate(own)} for own in tallies]
        self._tallies = max(map(len, tallies))
        self._cells = self._days * self._choices + self._tallies
        self._open = np.ones((self._people, self._cells), bool)
        self._open[:, : self._days * self._choices] = allowed.reshape(self._people, -1)
        self.forms: list[tuple[Form, int]] = []  # with the sign that each is taken with
        self._hinges: list[list[tuple[float, float, float]]] = []
        self._row_of: dict[Form, int] = {}
        self._groups: list[tuple[float, ...]] = []
        self._person_offsets: dict[tuple[int, ...], Longs] = {}
        self._day_entries: dict[object, tuple[Longs, Floats]] = {}

    def add(self, limits: Range, weight: float) -> None:
        """Adds a range whose units cost `weight`, which is infinite for a hard rule."""
        if not limits.forms:
            return
        if limits.spread:
            if limits.high is not None:
                self._add_group(
                    limits, [(form, sign) for sign in (1, -1) for form in limits.forms], limits.high, weight
                )
            return
        for side, at in ((-1, limits.low), (1, limits.high)):
            if at is None:
                continue
            if limits.summed:
                self._add_group(limits, [(form, side) for form in limits.forms], at, weight)
            elif weight == INF:
                for form in limits.forms:
                    for whole, limit in rounded(form, side, at):
                        self._hinges_of(whole).append((side, limit, INF))
            elif _is_linear(limits, at, weight):
                self._add_slope(limits.forms[0], side, at, weight / limits.unit)
            else:
                self._add_group(limits, [(form, side) for form in limits.forms], side * at, weight)

    def _add_slope(self, form: Form, side: int, at: int, slope: float) -> None:
        """A difference between people shares the row of the opposite difference."""
        if len(form.terms) == 2 and not form.tallies:
            terms = (evolve(term, amounts=tuple(-n for n in term.amounts)) for term in reversed(form.terms))
            if (opposite := Form(tuple(terms), constant=-form.constant)) in self._row_of:
                form, side, at = opposite, -side, -at
        self._hinges_of(form).append((side, at, slope))

    def _hinges_of(self, form: Form) -> list[tuple[float, float, float]]:
        row = self._row_of.setdefault(form, len(self.forms))
        if row == len(self.forms):
            self.forms.append((form, 1))
            self._hinges.append([])
        return self._hinges[row]

    def _add_group(self, limits: Range, forms: list[tuple[Form, int]], threshold: int, weight: float) -> None:
        first = len(self.forms)
        self.forms += forms
        self._hinges += [[] for _ in forms]
        grain = math.gcd(*(math.gcd(grain_of(form), form.constant) for form in limits.forms)) or 1
        rows = first, first + len(limits.forms), len(self.forms)
        self._groups.append(
            (*rows, SHAPES[limits.shape], threshold, limits.unit, weight, grain, limits.summed)
        )

    def rows(self) -> Rows:
        count = len(self.forms)
        entries = [self._entries(form) for form, _ in self.forms]
        sizes = [len(cells) for cells, _ in entries]
        row = np.repeat(np.arange(count, dtype=np.int32), sizes)
        signs = np.array([sign for _, sign in self.forms], float)
        cell = np.concatenate([cells for cells, _ in entries] + [np.empty(0, np.int64)])
        amount = np.concatenate([amounts for _, amounts in entries] + [np.empty(0)]) * signs[row]
        order = np.argsort(cell, kind="stable")
        group_of = np.full(count, -1, np.int32)
        for number, group in enumerate(self._groups):
            group_of[int(group[0]) : int(group[2])] = number
        return Rows(
            self._choices,
            self._tallies,
            np.concatenate(([0], np.cumsum(np.bincount(cell, minlength=self._open.size)))).astype(np.int32),
            row[order],
            amount[order],
            signs * [form.constant for form, _ in self.forms],
            np.maximum(1.0, np.bincount(row, np.abs(amount), count) / np.maximum(1, sizes)),
            np.array([grain_of(form) or 1 for form, _ in self.forms], float),
            np.array([owner_of(form) for form, _ in self.forms], np.int32),
            np.cumsum([0, *map(len, self._hinges)], dtype=np.int32),
            np.array([hinge for hinges in self._hinges for hinge in hinges], HINGE),
            group_of,
            np.array(self._groups, GROUP),
        )

    def _entries(self, form: Form) -> tuple[Longs, Floats]:
        """The cells that are not barred, each once, and their amounts."""
        parts = [self._term_entries(term) for term in form.terms]
        for tally in form.tallies:
            index = self._tally_cells[tally.person][tally_key(tally.machine)]
            cell = (tally.person + 1) * self._cells - self._tallies + index
            parts.append((np.array([cell]), np.array([float(tally.factor)])))
        cells, amounts = (
            parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, NO_ENTRIES, strict=True))
        )
        if len(parts) > 1 and len(set(cells.tolist())) < len(cells):
            cells, places = np.unique(cells, return_inverse=True)
            amounts = np.bincount(places, amounts).astype(float)
        kept = self._open.ravel()[cells] & (amounts != 0)
        return cells[kept], amounts[kept]

    def _term_entries(self, term: Term) -> tuple[Longs, Floats]:
        if term.people not in self._person_offsets:
            self._person_offsets[term.people] = np.array(term.people, np.int64)[:, None] * self._cells
        key = term.days, term.amounts
        if key not in self._day_entries:
            by_choice = np.array(term.amounts, float)
            choices = by_choice.nonzero()[0]
            cells = np.array(term.days, np.int64)[:, None] * self._choices + choices
            self._day_entries[key] = cells.ravel(), by_choice[choices][None].repeat(len(term.days), 0).ravel()
        cells, amounts = self._day_entries[key]
        return (self._person_offsets[term.people] + cells).ravel(), amounts[None].repeat(
            len(term.people), 0
        ).ravel()


def _is_linear(limits: Range, at: int, weight: float) -> bool:
    """Whether no rounding can occur, and the cost for each step of the form is a whole number."""
    if len(limits.forms) > 1 or limits.shape != "linear":
        return False
    form = limits.forms[0]
    return math.gcd(grain_of(form), at - form.constant) % limits.unit == 0
