"""Several corpora in one study, each under a name."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from dracula_milp.core.errors import InputError
from dracula_milp.problem.build import Documents

Instances = Mapping[str, Documents]


def check_instances(instances: Instances) -> None:
    if not isinstance(instances, Mapping) or not instances:
        raise InputError(f'expected names with their documents, as in {{"first": texts}}, not {instances!r:.40}')
    for name in instances:
        if not isinstance(name, str) or not name:
            raise InputError(f"an instance's name must be some text, not {name!r:.40}")


@contextmanager
def naming(instance: str | None) -> Iterator[None]:
    """Say which instance a refusal is about."""
    try:
        yield
    except InputError as error:
        if instance is None:
            raise
        raise type(error)(f"instance {instance!r}: {error}") from None
