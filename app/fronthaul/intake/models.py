"""Validate a document against a model, and word each fault for the person who wrote it."""

from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from fronthaul.errors import MOST_FAULTS, Fault, InvalidRequestError, near_match

Model = TypeVar("Model", bound=BaseModel)
Location = tuple[int | str, ...]


def validate(model: type[Model], document: Any, *, query: bool = False) -> Model:
    """A fault in a `query` is at a parameter's name, and any other at a JSON pointer."""
    if isinstance(document, model):
        return document
    try:
        return model.model_validate(document)
    except ValidationError as error:
        details = error.errors(include_url=False)[: MOST_FAULTS + 1]
        raise InvalidRequestError(
            Fault(pointer(*each["loc"])[query:], _word(model, each)) for each in details
        ) from None


def pointer(*location: int | str) -> str:
    return "".join("/" + str(step)[:256].replace("~", "~0").replace("/", "~1") for step in location)


def _word(model: type[BaseModel], error: ErrorDetails) -> str:
    kind, location, given = error["type"], error["loc"], error["input"]
    if kind == "extra_forbidden":
        name = str(location[-1])[:80]
        return f"unknown field {name!r}{near_match(name, _model_at(model, location[:-1]).model_fields)}"
    if kind == "missing":
        return f"the field {location[-1]!r} is required"
    if kind == "value_error":
        return str(error["ctx"]["error"])
    wanted = "expected an object" if kind == "model_type" else error["msg"].replace("Input should be", "expected")
    if isinstance(given, dict | list):
        return wanted
    return f"{wanted}, not {'null' if given is None else repr(given)[:40]}"


def _model_at(model: type[BaseModel], location: Location) -> type[BaseModel]:
    for step in location:
        if isinstance(step, str):
            annotation = model.model_fields[step].annotation
            model = next(iter(get_args(annotation)), annotation)  # type: ignore[assignment]
    return model
