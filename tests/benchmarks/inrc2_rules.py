"""INRC-II's personal costs and its histories, worked out from the competition's rules with no compiler."""

from itertools import groupby

from attrs import evolve


def _run_units(days, before, span):
    runs = [[worked, len(list(run)), 0] for worked, run in groupby(days)]
    if before and not days[0]:
        runs.insert(0, [True, 0, before])
    elif before:
        runs[0][2] = before
    units = 0
    for index, (worked, length, past) in enumerate(runs):
        if worked:
            units += min(length, max(0, past + length - span[1]))
            units += max(0, span[0] - past - length) if index < len(runs) - 1 else 0
    return units


def _weekends(shifts):
    return [(bool(shifts[day]), bool(shifts[day + 1])) for day in range(5, len(shifts), 7)]


def personal_cost(scenario, nurse, past, shifts, final):
    """All but the requests. `shifts` has a shift or None for each day."""
    terms = scenario.contracts[scenario.nurses[nurse].contract]
    cost = 30 * _run_units([bool(shift) for shift in shifts], past.working, terms.working_days)
    cost += 30 * _run_units([not shift for shift in shifts], past.resting, terms.days_off)
    for name, kind in scenario.shifts.items():
        before = past.same_shift if past.last_shift == name else 0
        cost += 15 * _run_units([shift == name for shift in shifts], before, kind.run)
    cost += 30 * terms.complete_weekends * sum(sat != sun for sat, sun in _weekends(shifts))
    if final:
        totals = after(past, shifts)
        cost += 20 * max(
            0, terms.assignments[0] - totals.assignments, totals.assignments - terms.assignments[1]
        )
        cost += 30 * max(0, totals.weekends - terms.weekends)
    return cost


def after(past, shifts):
    past = evolve(past, weekends=past.weekends + sum(map(any, _weekends(shifts))))
    for shift in shifts:
        past = evolve(
            past,
            assignments=past.assignments + bool(shift),
            last_shift=shift,
            same_shift=(past.same_shift if shift == past.last_shift else 0) + 1 if shift else 0,
            working=past.working + 1 if shift else 0,
            resting=0 if shift else past.resting + 1,
        )
    return past


def history_text(scenario, weeks_done, nurses):
    rows = [
        f"{name} {p.assignments} {p.weekends} {p.last_shift} {p.same_shift} {p.working} {p.resting}"
        for name, p in nurses.items()
    ]
    return "\n".join(["HISTORY", f"{weeks_done} {scenario.name}", "NURSE_HISTORY", *rows, ""])


def shifts_of(line):
    return [duty[0].shift if duty else None for duty in line]
