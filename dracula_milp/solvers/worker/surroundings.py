"""What a job would inherit from its caller if each had a new process."""

import os
import re
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from importlib import invalidate_caches

# The loader, Python, numba, thread pools and licence managers read their variables only once.
_READ_ONCE = re.compile(
    r"^(LD_|DYLD_|PYTHON|NUMBA_|OMP_|GRB_|XPRESS|XPAUTH|CPLEX|ILOG_|MOSEK)|_NUM_THREADS$|LICEN[CS]E"
)


@dataclass(frozen=True)
class Surroundings:
    environment: dict[str, str]
    folder: str | None  # None if it has been deleted
    path: list[str]

    @classmethod
    def here(cls) -> "Surroundings":
        folder = None
        with suppress(OSError):
            folder = os.getcwd()
        return cls(os.environ.copy(), folder, [entry for entry in sys.path if isinstance(entry, str)])

    def lasting(self) -> dict[str, str]:
        """The variables that only a new process would take notice of."""
        return {name: value for name, value in self.environment.items() if _READ_ONCE.search(name)}

    def adopt(self, scratch: str | None) -> None:
        environment = self.environment | ({"TMPDIR": scratch} if scratch else {})
        for name in os.environ.keys() - environment.keys():
            del os.environ[name]
        os.environ.update(environment.items() - os.environ.items())
        tempfile.tempdir = scratch
        if self.folder is not None:
            with suppress(OSError):
                os.chdir(self.folder)
        if sys.path != self.path:
            sys.path[:] = self.path
            invalidate_caches()
