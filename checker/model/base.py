"""What every model shares."""

import math
from typing import Annotated, TypeVar

from pydantic import BaseModel, ConfigDict, GetPydanticSchema, PlainSerializer, WithJsonSchema
from pydantic_core import core_schema


class Frozen(BaseModel):
    """A validated model that cannot be changed."""

    # Schemas are built on first use, so that a run pays only for the models that it needs.
    model_config = ConfigDict(frozen=True, defer_build=True)


def _infinity_as_text(value: float) -> float | str:
    return value if math.isfinite(value) else str(value)


Real = Annotated[
    float,
    PlainSerializer(_infinity_as_text, when_used="json"),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"enum": ["inf", "-inf"]}]}),
]
"""A number in coherent SI. JSON has no infinity, so there it is the string "inf"."""

T = TypeVar("T")
AsParsed = Annotated[T, GetPydanticSchema(lambda *_: core_schema.any_schema())]
"""What the parser built and checked. Walking such trees again would only cost time."""
