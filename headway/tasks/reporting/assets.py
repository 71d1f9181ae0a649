"""Inputs and versions are Prefect assets, so that chained studies show their lineage."""

import re
from pathlib import Path

from prefect.assets import Asset, AssetProperties

from headway.cache.digests import digest_value
from headway.data.datasets import Fetched, File, InputSets
from headway.store.versions import Store

MOST_INPUTS = 50  # An event can name only so many other resources.
KEY_CHARACTERS = 400


def study_asset(store: Store, study: str) -> Asset:
    """Return the asset that each of a study's versions materialises."""
    return Asset(key=_key(store.shown(store.path(study))), properties=AssetProperties(name=study))


def input_assets(inputs: InputSets) -> list[Asset]:
    """Return an asset for each file that was read, or for the study that an input is from."""
    fetched = (dataset.fetched for tables in inputs.values() for dataset in tables.values())
    keys = dict.fromkeys(_key(_place(each, file)) for each in fetched for file in each.files)
    return [Asset(key=key) for key in list(keys)[:MOST_INPUTS]]


def _place(fetched: Fetched, file: File) -> str:
    if fetched.lineage:  # The file is STORE/STUDY/VERSION/tables/NAME.parquet.
        return file.origin.replace("\\", "/").rsplit("/", 3)[0]
    return file.origin if "://" in file.origin else str(file.path)


def _key(place: str) -> str:
    """Prefect wants a URI without certain characters. A digest keeps altered ones apart."""
    uri = place if "://" in place else f"file:///{Path(place).resolve().as_posix().lstrip('/')}"
    scheme, _, rest = uri.partition("://")
    plain = re.sub(r"[^a-z0-9]", "", scheme.lower()) + "://" + re.sub(r"[^\w./:@=+~-]", "-", rest)
    is_same = plain == uri and len(uri) <= KEY_CHARACTERS
    return uri if is_same else f"{plain[:KEY_CHARACTERS]}-{digest_value(uri)[:8]}"
