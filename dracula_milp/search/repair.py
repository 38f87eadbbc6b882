"""What the moves ask of a cover. The class of the board picks the answer, and only that one is compiled."""

from collections.abc import Callable
from functools import singledispatch
from typing import Any

from dracula_milp.problem.jit import inlined
from dracula_milp.search import greedy_repair, tiling_repair
from dracula_milp.search.board import TiledBoard


def _either(with_overlaps: Callable[..., Any], tiled: Callable[..., Any]) -> Callable[..., Any]:
    helper = singledispatch(with_overlaps)
    helper.register(TiledBoard, tiled)
    return inlined(helper)


lay_out_text = _either(greedy_repair.lay_out_text, tiling_repair.lay_out_text)
lay_out = _either(greedy_repair.lay_out, tiling_repair.lay_out)
building_cost = _either(greedy_repair.building_cost, tiling_repair.building_cost)
hop = _either(greedy_repair.hop, tiling_repair.hop)
pointer_start = _either(greedy_repair.pointer_start, tiling_repair.pointer_start)
stop_before = _either(greedy_repair.stop_before, tiling_repair.pointer_start)
saving_at = _either(greedy_repair.saving_at, tiling_repair.saving_at)
likely_saving = _either(greedy_repair.likely_saving, tiling_repair.likely_saving)
toggle = _either(greedy_repair.toggle, tiling_repair.toggle)
