"""Which signals stop a search."""

import signal

import pytest

from rosterdsl.commands.shared.watching import stop_on_signals


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("inherited", [signal.SIG_IGN, signal.SIG_DFL])
def test_a_signal_stops_the_search_unless_it_was_ignored(number, inherited):
    before = signal.signal(number, inherited)
    try:
        with stop_on_signals() as stop:
            signal.raise_signal(number)
        assert stop.is_set() == (inherited != signal.SIG_IGN)
        assert signal.getsignal(number) == inherited
    finally:
        signal.signal(number, before)
