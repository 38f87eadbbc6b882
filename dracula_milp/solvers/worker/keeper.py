"""A program that ends a worker, and all that it started, once the worker's parent is gone.

The worker cannot see to this itself: a solver may hold the interpreter lock for hours. Standard library only.
"""

import os
import signal
import sys
import time

POLL_SECONDS = 0.1


def keep(parent: int, worker: int) -> None:
    if sys.platform == "win32":
        import _winapi

        handle = _winapi.OpenProcess(_winapi.PROCESS_ALL_ACCESS, False, worker)
        try:
            _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
        finally:
            _winapi.TerminateProcess(handle, 1)  # its job object takes its children along
        _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN)
        while os.getppid() == parent:  # a pipe would stay open in any child that the parent has forked
            time.sleep(POLL_SECONDS)
        os.setpgid(0, 0)  # out of the worker's group, to outlive it
        os.killpg(worker, signal.SIGKILL)


if __name__ == "__main__":
    try:
        keep(int(sys.argv[1]), int(sys.argv[2]))
    finally:
        from shutil import rmtree

        rmtree(sys.argv[3], ignore_errors=True)
