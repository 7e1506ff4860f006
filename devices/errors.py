"""The one kind of error that users are shown."""


class LiftwellError(Exception):
    """Something the user can put right. The message is one sentence with the cause and the remedy."""
