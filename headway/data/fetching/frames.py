"""A DataFrame that is given as an input waits in the cache, under a digest of what it holds.

The study then holds plain values only, as one from a file does.
"""

import hashlib
import pickle
from typing import Any

import pandas as pd

from headway.cache.folders import ResultCache
from headway.data.datasets import File
from headway.schemas.errors import InputError, StudyError
from headway.schemas.inputs import Input

DATAFRAME = "dataframe"


def keep_frame(frame: pd.DataFrame, where: str) -> dict[str, Any]:
    """Put a frame in the cache, and return the input that stands for it."""
    digest = hashlib.sha256(repr([frame.index.names, list(frame.dtypes.items())]).encode())
    for values in (frame.index.to_flat_index().to_series(), *(each for _, each in frame.items())):
        # Among objects 1 would equal True, and a list cannot be hashed.
        cells = values.map(repr) if values.dtype == object else values
        digest.update(pd.util.hash_pandas_object(cells, index=False).to_numpy().tobytes())
    try:
        ResultCache[pd.DataFrame]().put(_key(digest.hexdigest()), frame)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(f"{where}: the DataFrame holds more than plain values: {error}.") from None
    return {"source": DATAFRAME, "sha256": digest.hexdigest()}


def frame_file(name: str, spec: Input) -> File:
    """Return the cache's entry for the frame that an input stands for."""
    path = ResultCache[pd.DataFrame]().folder / _key("".join(spec.pins))
    if not path.is_file():
        raise StudyError("the source dataframe stands for a DataFrame given to headway.run.")
    return File(f"the DataFrame {name}", path, spec.pins[0])


def load_frame(file: File) -> pd.DataFrame:
    if (frame := ResultCache[pd.DataFrame]().get(file.path.name)) is None:
        raise InputError(f"{file.origin}: its copy has gone from the cache. Run the study again.")
    return frame


def _key(digest: str) -> str:
    return f"frame-{digest}"
