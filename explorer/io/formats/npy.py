"""numpy's .npy: an array of edges or a matrix. An array of objects is a pickle, and is refused."""

import io
import math
import warnings

import numpy as np
import pandas as pd
from numpy.lib import format as npy

from explorer.errors import InputError
from explorer.io.options import damage_reported


def is_npy(data: bytes) -> bool:
    return data.startswith(npy.MAGIC_PREFIX)


def read_npy(data: bytes) -> pd.DataFrame:
    """The array as a table. Its declared size is checked before any memory is taken for it."""
    with damage_reported("numpy file"), warnings.catch_warnings(action="ignore"):
        file = io.BytesIO(data)
        is_first_version = npy.read_magic(file) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.hasobject:
            raise InputError(
                "It holds Python objects as a pickle, which can run code and so is never opened. "
                "Save it again after .astype(str)."
            )
        kinds = [dtype[name] for name in dtype.names] if dtype.names else [dtype]
        if len(shape) != (1 if dtype.names else 2) or any(k.kind not in "biufSUM" for k in kinds):
            raise InputError(
                f"It is an array of {str(dtype)[:50]} with the shape {shape}. Save numbers or "
                "text, with a row for each edge or as a matrix."
            )
        if not 0 < math.prod(shape) * dtype.itemsize <= len(data) - file.tell():
            raise InputError(f"It is empty, or too short for its shape {shape}. Save it again.")
        array = np.load(io.BytesIO(data), allow_pickle=False)
        if dtype.names:
            return pd.DataFrame({name: _plain(array[name]) for name in dtype.names})
        return pd.DataFrame(_plain(array), copy=False)


def _plain(array: np.ndarray) -> np.ndarray:
    """The array in a type and a byte order that pandas takes."""
    if array.dtype.kind in "SU":
        encoded = array if array.dtype.kind == "S" else np.char.encode(array)
        return np.char.decode(encoded, "utf-8").astype(object)
    kind = np.float64 if array.dtype.kind == "f" else array.dtype.newbyteorder("=")
    return array.astype(kind, copy=False)
