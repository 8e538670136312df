"""The spec's settings for the computer form."""

from typing import Annotated

from pydantic import Field

from sphinx_testform.spec.fields import Section


class Screen(Section):
    """How the computer form behaves."""

    candidate_fields: tuple[str, ...] | None = None
    back: bool = True
    minutes: Annotated[float, Field(gt=0)] | None = None
    practice: bool = False
    post_to: str | None = None
