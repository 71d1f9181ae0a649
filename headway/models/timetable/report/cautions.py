"""A plan is put to tests of realism, and each that it fails becomes a caution."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from headway.models.common.times_of_day import DAY_MINUTES, write_clock
from headway.models.contract import PlanTables
from headway.models.timetable.features.instance import Point
from headway.models.timetable.follow_up import NEW_MARKETS, assumptions
from headway.models.timetable.plans.plan import first_day
from headway.models.timetable.report.banks import BANK_MINUTES, Banks, count_banks

# A peak is far above today's when it is both so many times as high, and so many flights higher.
PEAK_RATIO, PEAK_FLIGHTS = 1.5, 4
FAR_MINUTES = 60  # A flight that moves further than this is another product.
CLOSE_MINUTES = 30  # Flights on one route that leave this close together are bunched.
LEAST_USUAL_LOAD_FACTOR = 0.78
NOTABLE_SHARE = 0.05  # of today's flights or aircraft
MOST_FROM_NEW_MARKETS = 0.25  # of the gain
LEAST_GAIN_KEPT = 0.5  # of the gain, in any repricing
MOST_NAMED = 8
LONGEST_STOP_MINUTES = 240  # Legs of one number that are further apart are no through flight.
NEARLY_EMPTY, SOLD_OUT = 0.1, 0.999  # These are shares of a flight's seats.


def find_cautions(point: Point, study_tables: PlanTables) -> list[str]:
    """Return a sentence for each test that the plan fails. It must have the table `changes`."""
    return [
        *_peaks(point),
        *_moves(point),
        *_through_flights(point),
        *_today(point),
        *_uneven_loads(point),
        *_gain(point, study_tables),
    ]


def rows_of(point: Point, study_tables: PlanTables, name: str) -> pd.DataFrame:
    """Return one point's rows of a table of the follow-up, which may have none."""
    table = study_tables.get(name, pd.DataFrame(columns=["point_id"]))
    return table[table["point_id"] == point.point_id]


def _peaks(point: Point) -> Iterator[str]:
    banks = count_banks(point.instance, point.tables)
    today, plan = np.array(banks["today"]), np.array(banks["plan"])
    before, after = today.max(axis=2), plan.max(axis=2)
    rise = (after - before) * ((after >= PEAK_RATIO * before) & (after >= before + PEAK_FLIGHTS))
    if not rise.any():
        return
    codes = point.instance.network.airports
    movement, airport = np.unravel_index(rise.argmax(), rise.shape)
    opens = BANK_MINUTES * int(plan[movement, airport].argmax())
    others = ", ".join(codes[at] for at in np.flatnonzero(rise.any(axis=0)) if at != airport)
    yield (
        f"At {codes[airport]} it has {after[movement, airport]} {Banks._fields[movement]} in the "
        f"{BANK_MINUTES} minutes from {write_clock(opens)}, where today's most is "
        f"{before[movement, airport]}. "
        + (f"Peaks are also far above today's at {others}. " if others else "")
        + "Check the runways and gates, or set keep_peaks."
    )


def _moves(point: Point) -> Iterator[str]:
    changes, network = point.tables["changes"], point.instance.network
    if far := (changes["moved_minutes"].abs() > FAR_MINUTES).sum():
        yield (
            f"It moves {far:,} of today's flights by more than {FAR_MINUTES} minutes, and rivals "
            "do not respond. Set max_move_minutes to stay near today's times."
        )
    before, after = (_bunched(changes, column) for column in ("departure_today", "departure"))
    if after > before + NOTABLE_SHARE * len(changes):
        yield (
            f"{after:,} flights leave within {CLOSE_MINUTES} minutes of another on their route, "
            f"where {before:,} do today. Set utility_per_minute_off or min_spacing_minutes."
        )
    familiar = {
        (network.segment_name(segment), network.fleets[fleet])
        for segment, fleet in np.argwhere(point.instance.familiar).tolist()
    }
    flown = changes[changes["aircraft_type"] != changes["aircraft_type_scheduled"]].dropna(
        subset="flight_id"
    )
    pairs = zip(flown["origin"] + "-" + flown["destination"], flown["aircraft_type"], strict=True)
    if strange := [pair for pair in pairs if pair not in familiar]:
        yield (
            f"On {len(strange):,} of its flights a fleet goes farther than it does today, or to a "
            f"new airport, as {strange[0][1]} does on {strange[0][0]}. Check that it can, or set "
            "fleet_reach."
        )


def _bunched(changes: pd.DataFrame, column: str) -> int:
    """Count the flights that leave soon after another on the same route."""
    flights = changes.dropna(subset=column).sort_values(column)
    gaps = flights.groupby(["origin", "destination"])[column].diff().dt.total_seconds() / 60
    return int((gaps <= CLOSE_MINUTES).sum())


def _through_flights(point: Point) -> Iterator[str]:
    """Name the through flights that lose the time to turn at a stop, or gain a change of fleet."""
    arrivals = point.tables["flights"][["flight_id", "arrival"]]
    legs = point.tables["changes"].dropna(subset="flight_id_today").merge(arrivals)
    shifts = (legs["departure"] - legs["departure_today"]).dt.total_seconds() / 60
    legs["shift"] = (shifts + DAY_MINUTES / 2) % DAY_MINUTES - DAY_MINUTES / 2
    stops = legs.merge(legs, on="flight_number", suffixes=("", "_next"))
    stops = stops.query("destination == origin_next and origin != destination_next")
    waits = (stops["departure_today_next"] - stops["arrival"]).dt.total_seconds() / 60
    before = (waits + stops["shift"]) % DAY_MINUTES
    after = before - stops["shift"] + stops["shift_next"]
    is_rushed = after < before.clip(upper=point.parameters.min_turn_minutes)
    is_split = (stops["aircraft_type"] != stops["aircraft_type_next"]) & (
        stops["aircraft_type_today"] == stops["aircraft_type_today_next"]
    )
    broken = stops[(before <= LONGEST_STOP_MINUTES) & (is_rushed | is_split)]
    if len(numbers := broken["flight_number"].unique()):
        yield (
            "Some through flights lose the time to turn at a stop, or now change fleet there: "
            f"{', '.join(numbers[:MOST_NAMED])}{' and more' * (len(numbers) > MOST_NAMED)}. Give "
            "their legs separate numbers, or set pin_through_flights."
        )


def _uneven_loads(point: Point) -> Iterator[str]:
    """Warn if the demand fits the flights so badly that it seems to be of another schedule."""
    flights = first_day(point.tables)
    loads = flights["passengers"] / flights["seats"]
    empty, full = int((loads < NEARLY_EMPTY).sum()), int((loads > SOLD_OUT).sum())
    if min(empty, full) > NOTABLE_SHARE * len(flights):
        yield (
            f"Of its {len(flights):,} flights, {full:,} are sold out and {empty:,} fill under "
            f"{NEARLY_EMPTY:.0%} of their seats. If the real loads are more even, the markets do "
            "not fit this schedule, and the gain from new fleets is overstated."
        )


def _today(point: Point) -> Iterator[str]:
    """Yield the ways in which the timetable that the gain is measured from is not the real one."""
    instance, full = point.instance, point.metrics["load_factor_today"]
    if point.parameters.target_load_factor is None and full < LEAST_USUAL_LOAD_FACTOR:
        yield (
            f"Today's aircraft come out {full:.0%} full. If they are really fuller, a gain may "
            "come from filling seats that are taken. Set target_load_factor."
        )
    dropped, flights = len(instance.dropped), len(instance.dropped) + len(instance.schedule)
    if dropped > NOTABLE_SHARE * flights:
        advice = "" if point.parameters.unbalanced == "refleet" else " Set unbalanced: refleet."
        yield f"It leaves out {dropped:,} of today's {flights:,} flights to balance.{advice}"
    if (used := point.metrics["aircraft_used"]) > (1 + NOTABLE_SHARE) * instance.tails > 0:
        yield (
            f"It needs {used:,.0f} aircraft, where today's flights have {instance.tails:,} tails. "
            "Set unbalanced: refleet with the real min_turn_minutes, or fleet_size: tails."
        )


def _gain(point: Point, study_tables: PlanTables) -> Iterator[str]:
    if (gain := point.metrics.get("profit_gain", 0)) <= 1e-9:
        return
    repriced = rows_of(point, study_tables, "repricing")
    if lacking := len(assumptions(point.parameters)) - len(repriced):
        yield f"It was not priced under {lacking} other assumptions. Set reprice, with time for it."
    if len(repriced):
        worst = repriced.sort_values("profit_gain").iloc[0]
        if worst["profit_gain"] < LEAST_GAIN_KEPT * gain:
            yield (
                f"Its gain of {gain:+.1%} falls to {worst['profit_gain']:+.1%} with "
                f"{worst['assumption']}, so it rests on what is assumed of passengers."
            )
    if len(sources := rows_of(point, study_tables, "gain_sources")):
        share = sources.set_index("source")["profit_gain"][NEW_MARKETS] / gain
        if share > MOST_FROM_NEW_MARKETS:
            yield f"{share:.0%} of its gain is from {NEW_MARKETS}, whose demand is an assumption."
