"""Index, start, anneal and cover a file's bytes, with no bound. Prints the time, and the memory that it adds."""

import json
import re
import sys
import time
from pathlib import Path

from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_instance
from dracula_milp.problem.unlisted_cover import cover_strings
from dracula_milp.search.annealer import Annealer
from dracula_milp.search.starts import greedy_starts

WORK_PER_TOKEN, N_TEMPERATURES = 200, 100


def search(text: bytes) -> float:
    instance = build_instance([text], Options(tokens="byte", max_n=0))
    annealer = Annealer.under_standard_costs(instance)
    annealer.go_to(greedy_starts(instance, lambda: False)[0])
    for step in range(1, N_TEMPERATURES + 1):
        annealer.work(WORK_PER_TOKEN * len(text) // N_TEMPERATURES, step / N_TEMPERATURES, 0)
    return cover_strings(instance, annealer.strings).cost


def memory(field: str) -> int:
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def main() -> None:
    text = Path(sys.argv[1]).read_bytes()
    search(text[:30_000])  # loads the libraries and the compiled kernels
    idle, started = memory("VmRSS"), time.perf_counter()
    cost = search(text)
    print(json.dumps({"cost": cost, "seconds": time.perf_counter() - started, "bytes": memory("VmHWM") - idle}))


if __name__ == "__main__":
    main()
