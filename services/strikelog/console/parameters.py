"""What all query strings have in common. Names are never in a path, which cannot hold `..`."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, model_validator

Count = Annotated[int, Field(ge=0, lt=10**18)]
Ordinal = Annotated[int, Field(ge=1, lt=10**15)]


class Parameters(BaseModel):
    """A misspelt filter is refused, since it would pass for a search that found everything."""

    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: dict[str, Any]) -> dict[str, Any]:
        """A form sends its empty fields too."""
        return {name: value for name, value in given.items() if value not in ("", None)}

    def given(self) -> dict[str, Any]:
        return self.model_dump(by_alias=True, exclude_defaults=True)


class Period(Parameters):
    since: str | None = Field(None, alias="from")
    until: str | None = None
