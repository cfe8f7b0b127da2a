"""Integer expressions, in attributes and in bounds."""

from __future__ import annotations

from typing import Literal

from attrs import frozen

from rosterdsl.model.selectors import Dates, Entry, Node


@frozen
class Number(Node):
    """`3`; or `8h30m` and `06:30`, whose value is in minutes."""

    value: int
    form: Literal["plain", "duration", "clock"] = "plain"


@frozen
class Truth(Node):
    value: bool


@frozen
class Reference(Node):
    """`nights`, `on_stretch.days`, `shift.minutes`, `person.target`."""

    path: tuple[str, ...]


@frozen
class Is(Node):
    """`shift is Night`, `on_stretch.last_shift is Daytime`."""

    subject: Reference
    entry: Entry


@frozen
class IsOn(Node):
    """`day on Holidays`, `on_stretch.first_day on Sat..Sun`."""

    subject: Reference
    dates: Dates


@frozen
class Unary(Node):
    operator: Literal["-", "not"]
    operand: Expression


@frozen
class Binary(Node):
    """`/` rounds down."""

    operator: Literal["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "and", "or"]
    left: Expression
    right: Expression


@frozen
class Conditional(Node):
    """`then if condition else otherwise`."""

    condition: Expression
    then: Expression
    otherwise: Expression


@frozen
class Call(Node):
    function: Literal["min", "max", "abs"]
    arguments: tuple[Expression, ...]


Expression = Number | Truth | Reference | Is | IsOn | Unary | Binary | Conditional | Call
