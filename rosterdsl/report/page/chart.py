"""The geometry of the chart of cost and bound over time."""

from __future__ import annotations

from attrs import frozen

from rosterdsl.model.result import Progress, Result

_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 400, 12, 150
_HEADROOM = 5  # times the final cost; a first roster is often so poor that it would flatten the rest


@frozen
class Chart:
    """SVG path data for the two lines, and each tick's place and label."""

    cost: str
    bound: str
    heights: tuple[tuple[float, str], ...]
    times: tuple[tuple[float, str], ...]


def chart_of(result: Result) -> Chart | None:
    if result.cost is None or result.bound is None:
        return None
    points = [*result.statistics.trace, Progress(result.statistics.seconds, result.cost, result.bound)]
    seconds = max(0.01, *(point.seconds for point in points))
    highest = min(max(point.cost or 0 for point in points), _HEADROOM * max(result.cost, 1))
    highest = max(2, highest + highest % 2)

    def x(time: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * time / seconds, 1)

    def y(value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * min(value / highest, 1.1), 1)

    def steps(series: list[tuple[float, int]]) -> str:
        (time, value), *later = series
        return f"M{x(time)} {y(value)}" + "".join(f"H{x(time)}V{y(value)}" for time, value in later)

    return Chart(
        steps([(point.seconds, point.cost) for point in points if point.cost is not None]),
        steps([(point.seconds, point.bound) for point in points]),
        tuple((y(value), str(value)) for value in (0, highest // 2, highest)),
        tuple((x(time), f"{time:.3g} s") for time in (0, seconds / 2, seconds)),
    )
