"""The user's data folder."""

import os
from pathlib import Path

import platformdirs

from devices.errors import LiftwellError


def data_folder(*parts: str) -> Path:
    """The folder, or one inside it, made if need be and open to this user alone."""
    folder = Path(os.environ.get("LIFTWELL_HOME") or platformdirs.user_data_dir("liftwell", appauthor=False))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for part in parts:
            folder /= part
            folder.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise LiftwellError(
            f"Cannot use the data folder {folder} ({error.strerror}); set LIFTWELL_HOME to one you can write to."
        ) from None
    return folder


def write_private(path: Path, content: bytes) -> None:
    """Replace a file all at once, so that a crash leaves either the old one or the new."""
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise LiftwellError(f"Cannot write {path} ({error.strerror}); free some space and try again.") from None
