"""A notebook asks a result to draw itself. The package registers here what draws it, so that core needs no report."""

from collections.abc import Callable
from typing import Any

renderers: dict[str, Callable[[Any], str]] = {}
