"""Writing a file so that a failure leaves whatever was there before."""

import os
import secrets
import shutil
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from explorer.errors import InputError


def writable_target(path: str | PathLike[str]) -> Path:
    """The file that writing to ``path`` would create or replace, if that may be done."""
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if not os.path.isdir(target.parent):
        raise InputError(f"There is no folder {target.parent}. Create it, or choose another path.")
    if os.path.exists(target) and not (target.is_file() and os.access(target, os.W_OK)):
        raise InputError(f"{target} is not a file that may be replaced. Choose another name.")
    return target


def write_atomically(path: str | PathLike[str], chunks: Iterable[bytes]) -> None:
    """Write beside the file, then swap. A link stays a link, and permissions are kept."""
    target = writable_target(path)
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        try:
            with draft.open("xb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
            if os.path.exists(target):
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Could not write {target}: {error.strerror or error}. Nothing was changed. "
            "Close the file if another program has it open, or choose another path."
        ) from error
