"""What a user has added to a model from ``build_model``."""

from typing import Any

from pyomo.core import ConcreteModel

# Suffix cuts are missing here on purpose: in a changed model they are constraints like any other.
_STOCK = {
    *("t", "w", "slack", "cover", "flow", "pointer_needs_source", "pointer_needs_target"),
    *("forced_entry", "entry_budget", "derivation_cut", "cycle_cut"),
}


def added_name(model: ConcreteModel, member: Any) -> str | None:
    """The name of the component that a constraint or a variable belongs to, unless ``build_model`` made it.

    Whatever lies in a block of the user's goes by that block's name. What was added to the block of each document
    or entry goes by its name within the block.
    """
    component = member.parent_component()
    while (block := component.parent_block()) is not None and block is not model:
        if block.parent_component() is model.document or block.parent_component() is model.entry:
            break
        component = block.parent_component()
    return None if (name := component.local_name) in _STOCK else name
