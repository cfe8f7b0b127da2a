"""What the search does, as lines of JSON on the logger `rosterdsl.search`."""

from __future__ import annotations

import json
import logging
import math
import threading
import time

_LOGGER, _BEGAN = logging.getLogger("rosterdsl.search"), time.monotonic()


def is_kept() -> bool:
    return _LOGGER.isEnabledFor(logging.DEBUG)


def note(event: str, **figures: object) -> None:
    """Seconds count from when the engine was loaded."""
    finite = {key: None if value in (math.inf, -math.inf) else value for key, value in figures.items()}
    entry = {
        "event": event,
        "seconds": round(time.monotonic() - _BEGAN, 4),
        "thread": threading.get_native_id(),
    }
    _LOGGER.debug(json.dumps(entry | finite))
