"""What names a seat. It loads no engine, so `tasks` can use it."""

from typing import NamedTuple


class Ticket(NamedTuple):
    """Names a worker's part in a spread search. A worker that is given up and comes back gets a new one."""

    search: str
    worker: str
    number: int
