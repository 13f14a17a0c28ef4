"""Ends a command so that it cleans up: no temporary file stays, and no worker process."""

import _thread
import signal
import sys
import time

# A second Ctrl-C would break off the cleaning up. A later one still ends a command that is stuck.
_CLEANING_SECONDS = 5
_CONSOLE_CLOSED = 2
# Windows keeps only their addresses.
_handlers: list[object] = []


def interrupt_on_signals() -> None:
    """Make a scheduler's TERM, Ctrl-Break and a closed terminal act as Ctrl-C does."""
    cleaning_until = 0.0

    def interrupt(number: int, frame: object) -> None:
        nonlocal cleaning_until
        if time.monotonic() >= cleaning_until:
            cleaning_until = time.monotonic() + _CLEANING_SECONDS
            raise KeyboardInterrupt

    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        # No system has them all, and nohup has asked us to ignore HUP.
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)
    if sys.platform == "win32":
        import ctypes

        _handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(on_console_event))
        ctypes.WinDLL("kernel32").SetConsoleCtrlHandler(_handlers[-1], 1)


def on_console_event(event: int) -> bool:
    """Windows calls this in a thread of its own, and ends the process once it has returned."""
    if event != _CONSOLE_CLOSED:
        return False
    _thread.interrupt_main()
    # The main thread cleans up meanwhile, and exits.
    time.sleep(_CLEANING_SECONDS)
    return True
