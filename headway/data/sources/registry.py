"""The sources are listed by the names that studies use. Each module exports `SOURCE`."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from headway.data.databases.options import SQL, SqlOptions
from headway.data.fetching.frames import DATAFRAME
from headway.data.reading.layout import Layout
from headway.data.sources.contract import AnySource
from headway.schemas.errors import StudyError, suggestion
from headway.schemas.inputs import Input
from headway.schemas.strict import parse

SOURCES: Mapping[str, str] = {
    "bts-b43": "aircraft.bts_b43",
    "bts-db1b": "markets.bts_db1b",
    "bts-db1c": "markets.bts_db1c",
    "bts-ontime": "flights.bts_ontime",
    "bts-t100": "markets.bts_t100",
    "census-tracts": "census_tracts",
    "emission-tables": "aircraft.emission_tables",
    "faa-registry": "aircraft.faa_registry",
    "gtfs": "gtfs.network",
    "hkia-flights": "flights.hkia_flights",
    "hourly-times": "roads.hourly_times",
    "nyc-tlc": "roads.nyc_tlc",
    "nycflights13": "flights.nycflights13",
    "osm": "roads.osm",
    "ssim": "flights.ssim",
    "tail-table": "aircraft.tail_table",
    "tntp": "roads.tntp",
}


def get_source(name: str) -> AnySource:
    if name not in SOURCES:
        raise StudyError(f"there is no source '{name}'. {suggestion(name, [*SOURCES, SQL])}")
    source: AnySource = import_module(f"{__package__}.{SOURCES[name]}").SOURCE
    return source


def resolve(spec: Input, table: str) -> tuple[AnySource | None, Any]:
    """Return an input's source and its options; for a plain table, None and its `Layout`."""
    where = f"input '{table}'"
    if spec.source in (None, DATAFRAME):
        return None, parse(Layout, spec.options, where)
    if spec.source == SQL:
        return None, parse(SqlOptions, spec.options, where)
    source = get_source(spec.source or "")
    if table not in source.readers:
        raise StudyError(
            f"{where}: the source {source.name} gives {' or '.join(source.readers)}, not {table}."
        )
    return source, parse(source.options, spec.options, where)
