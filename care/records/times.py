"""Times are stored in UTC, with the local offset of that moment beside them."""

import time
from datetime import datetime, timedelta, timezone


def local_time(utc_s: float, offset_s: int) -> datetime:
    """As the clock on the patient's wall read then, wherever and whenever it is looked at."""
    return datetime.fromtimestamp(utc_s, timezone(timedelta(seconds=offset_s)))


def utc_offset_s(moment: datetime) -> int:
    offset = moment.utcoffset()
    return round(offset.total_seconds()) if offset else 0


def offset_here_s(utc_s: float) -> int:
    """This computer's offset at that moment."""
    return time.localtime(utc_s).tm_gmtoff
