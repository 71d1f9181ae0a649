"""Road networks and their trips, in the text files of Transportation Networks for Research."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from headway.data.reading.rows import Rows
from headway.data.sources.contract import Request, Source, SourceOptions
from headway.data.sources.roads.tntp_text import (
    NUMBER,
    Columns,
    Document,
    Kind,
    files_of,
    read_document,
    read_numbers,
)
from headway.models.common.distances import KILOMETRES_PER_MILE, great_circle_kilometres
from headway.schemas.errors import InputError, counted

KILOMETRES = {"km": 1.0, "m": 0.001, "mi": KILOMETRES_PER_MILE, "ft": KILOMETRES_PER_MILE / 5280}
MINUTES = {"minutes": 1.0, "hours": 60.0, "seconds": 1 / 60}
MAX_ZONES = 1_000_000
# Over all links together, roads are neither faster nor more winding than this.
FASTEST_KM_AN_HOUR = 250
WINDING = (0.7, 3)

LINKS = Columns(
    {
        "from_node": "(?:init|from|tail|a) ?node|init|from|tail|a",
        "to_node": "(?:term|to|head|b) ?node|term|to|head",
        "capacity": "lane capacity|capacity|cap",
        "length": "length|distance",
        "time": "free ?flow (?:travel )?time|free-flow time|travel time|fftime|fftt?|time|t0",
        "bpr_alpha": "b|alpha",
        "bpr_beta": "power|beta",
        "lanes": "(?:number of |num ?)?lanes",
        "toll": "toll",
        "speed": "(?:ff |free ?flow |critical )?speed(?: limit)?",
    },
    usual=("from_node", "to_node", "capacity", "length", "time", "bpr_alpha", "bpr_beta"),
    nodes=("from_node", "to_node"),
)
NODES = Columns(
    {
        "node": "node(?: ?id)?|id|n",
        "X": "x(?: ?coord)?|longitude|long?",
        "Y": "y(?: ?coord)?|latitude|lat",
    },
    usual=("node", "X", "Y"),
    nodes=("node",),
)
_LENGTH_UNITS = {"km": r"km|kilomet\w+", "mi": "mi|miles?", "m": r"m|met(er|re)s?", "ft": "ft|feet"}
_TIME_UNITS = {"hours": "h|hrs?|hours?", "seconds": "s|secs?|seconds?"}
_TRIPS = re.compile(rf"(?<!\d)(\d{{1,15}})\s*:\s*({NUMBER})\s*(?:;|$)")


class Options(SourceOptions):
    length_unit: Literal["km", "m", "mi", "ft"] | None = None
    """`km`, `m`, `mi` or `ft`. By default, what the file's heading says, as in `Length (ft)`."""
    time_unit: Literal["minutes", "hours", "seconds"] | None = None
    """Of free-flow times: `minutes`, `hours` or `seconds`. By default, what the heading says, or
    else minutes."""
    degrees: bool | None = None
    """Whether the nodes' X and Y are longitude and latitude. By default they are, if they lie on
    the Earth, with a note if they fit neither the links' times nor their lengths."""


def read_links(request: Request[Options]) -> Iterator[Rows]:
    net = _document(request, "net")
    links, headings = _links(net, request.options)
    notes = []
    if links["length_km"].isna().all() and links["length"].notna().any():
        notes.append("its lengths have no unit, and are left blank. Set `length_unit`.")
    if links["toll"].gt(0).any():
        notes.append("its tolls are not read.")
    lanes, capacity = links["lanes"].where(links["lanes"] != 0), links["capacity"]
    if "lane" in headings.get("capacity", ""):
        capacity = capacity * lanes
        if unknown := int((capacity.isna() & links["capacity"].notna()).sum()):
            notes.append(
                f"its capacity is per lane, and is left blank for {counted(unknown, 'link')} with "
                "no number of lanes."
            )
    is_closed = links["free_flow_minutes"] == np.inf
    if is_closed.any():
        notes.append(
            f"an infinite time closes a link, which leaves out {is_closed.sum():,}, the first on "
            f"line {is_closed.idxmax()}."
        )
    is_unlimited = np.isposinf(capacity)  # Such a link takes its free-flow time under any load.
    frame = links.assign(
        link=_names(np.arange(1, len(links) + 1)),
        from_node=_names(links["from_node"]),
        to_node=_names(links["to_node"]),
        lanes=lanes,
        capacity=capacity.mask(is_unlimited),
        bpr_alpha=links["bpr_alpha"].mask(is_unlimited, 0),
    )
    rows = Rows(frame[~is_closed], net.origin, notes=tuple(notes))
    for name in ("length_km", "lanes", "bpr_alpha", "bpr_beta"):
        rows = rows.rejecting(np.isinf(rows.frame[name]), name, "be a finite number")
    yield rows


def read_nodes(request: Request[Options]) -> Iterator[Rows]:
    options, net = request.options, _document(request, "net")
    links, _ = _links(net, options)
    # Zones are numbered from 1, and trips may name one that no link touches.
    zones = np.arange(np.clip(net.count("NUMBER OF ZONES") or 0, 0, MAX_ZONES)) + 1
    numbers = np.union1d(links[["from_node", "to_node"]], zones)
    through = numbers >= (net.count("FIRST THRU NODE") or 0)
    frame = pd.DataFrame({"node": _names(numbers), "through": through})
    rows = Rows(frame.set_axis(frame.index + 1), net.origin)
    if options.degrees is not False and files_of("node", request.members()):
        nodes = _document(request, "node")
        places = read_numbers(nodes, NODES)[0].reindex(columns=list(NODES.usual))
        places = places.drop_duplicates("node").set_index("node").reindex(numbers)
        east, north = places["X"].to_numpy(), places["Y"].to_numpy()
        if (abs(east) > 180).any() or (abs(north) > 90).any():
            rows = replace(rows, notes=("its X and Y are not degrees, and are left out.",))
        else:
            if options.degrees is None:
                rows = replace(rows, notes=tuple(_signs_of_a_plane(places, links)))
            rows = rows.having(rows.frame.assign(latitude=north, longitude=east))
    yield rows


def _signs_of_a_plane(places: pd.DataFrame, links: pd.DataFrame) -> Iterator[str]:
    """Small coordinates on a plane pass for degrees, but then put the nodes far too far apart."""
    ends = (places[axis].reindex(links[end]).to_numpy() for end in LINKS.nodes for axis in "YX")
    apart = links.assign(straight=great_circle_kilometres(*ends))
    totals = apart[
        apart["free_flow_minutes"].between(0, np.inf, "neither") & (apart["straight"] > 0)
    ].sum()
    straight, hours = totals["straight"], totals["free_flow_minutes"] / 60
    if straight / FASTEST_KM_AN_HOUR <= hours:
        return
    # The times may be in another unit than minutes, so lengths that fit in any unit will do.
    if any(
        WINDING[0] <= totals["length"] * km / straight <= WINDING[1] for km in KILOMETRES.values()
    ):
        return
    yield (
        "as longitude and latitude, its X and Y would have the links driven at "
        f"{straight / hours:,.0f} km an hour, so they seem to lie on a plane. Convert them to "
        "degrees, or set `degrees: false` to leave them out. If they are degrees, set "
        "`degrees: true`."
    )


def read_trips(request: Request[Options]) -> Iterator[Rows]:
    file, origin, found = _document(request, "trips"), None, []
    for number, line in file.lines.items():
        if opening := re.match(r"origin\s+(\d{1,15})\b", line, re.IGNORECASE):
            origin, line = int(opening[1]), line[opening.end() :]
        if _TRIPS.sub("", line).strip() or origin is None:
            raise file.wrong(number, "be like 'Origin 1', or come after that and be like '2 : 50;'")
        found += [(origin, int(to), float(trips)) for to, trips in _TRIPS.findall(line)]
    frame = pd.DataFrame(
        found, pd.RangeIndex(1, len(found) + 1), ["origin", "destination", "trips"]
    )
    stated, total, notes = file.count("TOTAL OD FLOW"), frame["trips"].sum(), []
    if stated is not None and abs(total - stated) > 0.001 * stated:
        notes.append(f"it has {total:,.0f} trips, but says {stated:,.0f}. It may be cut off.")
    frame = frame.assign(origin=_names(frame["origin"]), destination=_names(frame["destination"]))
    rows = Rows(frame[frame["trips"] != 0], file.origin, notes=tuple(notes))
    yield rows.rejecting(rows.frame["trips"] == np.inf, "trips", "be a finite number")


def _links(net: Document, options: Options) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return every line, with `length_km` and `free_flow_minutes`, and what the headings say."""
    links, headings = read_numbers(net, LINKS)
    if (stated := net.count("NUMBER OF LINKS")) not in (None, len(links)):
        raise InputError(
            f"{net.origin}: it has {len(links):,} links, but says {stated:,.0f}. If it is not cut "
            "off, correct <NUMBER OF LINKS>."
        )
    links = links.reindex(columns=list(LINKS.patterns))
    remark = re.search(r"length\s*(\(\w+\))", " ".join(net.headings).casefold())
    said = headings.get("length", "") + (remark[1] if remark else "")
    length_unit = options.length_unit or _unit(said, _LENGTH_UNITS)
    time_unit = options.time_unit or _unit(headings.get("time", ""), _TIME_UNITS) or "minutes"
    return links.assign(
        length_km=links["length"] * KILOMETRES.get(length_unit or "", np.nan),
        free_flow_minutes=links["time"] * MINUTES[time_unit],
    ), headings


def _unit(heading: str, units: dict[str, str]) -> str | None:
    named = (unit for unit, its in units.items() if re.search(rf"[(\[]({its})[)\]]", heading))
    return next(named, None)


def _names(numbers: "np.ndarray | pd.Series[float]") -> list[str]:
    return [f"{number:.0f}" for number in numbers]


def _document(request: Request[Options], kind: Kind) -> Document:
    return read_document(kind, request.members(), request.options.encoding)


SOURCE = Source(
    "tntp",
    Options,
    {"road_nodes": read_nodes, "road_links": read_links, "trips": read_trips},
    example="path: SiouxFalls_*",
)
