"""The record of a changed model in a saved file."""

from typing import Any

from dracula_milp.core.result import ChangedModel
from dracula_milp.store.section import Section

KEY = "changed_model"


def change_members(change: ChangedModel | None) -> dict[str, Any]:
    return {} if change is None else {KEY: change.to_dict()}


def read_change(file: Section) -> ChangedModel | None:
    if file.members.get(KEY) is None:
        return None
    section = file.section(KEY)
    sense = None if section.is_null("sense") else section.choice("sense", ("minimize", "maximize"))
    objective, bound = section.number_or_none("objective"), section.number_or_none("bound")
    if (sense is None) != (objective is None) or (sense is None and bound is not None):
        section.refuse("sense", "must be given with an objective of the model's own, and only then")
    return ChangedModel(section.items("constraints", str), section.items("variables", str), sense, objective, bound)
