"""The bounds on values that come from another computer."""

from typing import Annotated

from msgspec import Meta

Text = Annotated[str, Meta(max_length=1000)]
Number = Annotated[float, Meta(ge=-1e9, le=1e9)]
Maybe = Number | None
Count = Annotated[int, Meta(ge=0, le=1_000_000)]
Uid = Annotated[str, Meta(pattern=r"^[0-9a-f-]{8,40}\Z")]
Utc = Annotated[float, Meta(ge=86400, le=1e10)]
Offset = Annotated[int, Meta(gt=-86400, lt=86400)]
Stamp = Annotated[int, Meta(ge=0, le=2**62)]
# No slash, plus or hash can get into a topic through a station's name.
LOGIN_PATTERN = r"^[A-Za-z0-9][A-Za-z0-9_-]{0,31}\Z"
LoginName = Annotated[str, Meta(pattern=LOGIN_PATTERN)]
