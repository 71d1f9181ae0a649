"""Small airlines, and a brute-force planner that shares no code with the model."""

from itertools import combinations, pairwise, permutations, product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import linprog

import headway
from headway.engine.inline import instance_from_frames, solve_instance
from headway.models.timetable import MODEL
from headway.schemas.strict import parse
from headway.schemas.study import SolverSettings

DAY = "2025-06-10"
EXAMPLE = Path(headway.__file__).parent / "examples" / "timetable"
# Along the equator, 5 degrees apart. CCC's clocks are three hours ahead.
AIRPORTS = pd.DataFrame(
    {
        "airport": ["AAA", "BBB", "CCC"],
        "latitude": 0.0,
        "longitude": [0.0, 5.0, 10.0],
        "timezone": ["UTC", "UTC", "Etc/GMT-3"],
    }
)
HOURS_AHEAD = {"AAA": 0, "BBB": 0, "CCC": 3}
MILES_APART = 345.4671
HOURS, UTILITIES = (0, 4, 6, 8, 12, 17, 19, 22, 24), (-1, -1.5, 0, 0.13, 0.1, 0.35, 0.35, 0, -1)


def prepared(tables, **parameters):
    values = parse(MODEL.Parameters, parameters, "parameters")
    return instance_from_frames(MODEL, tables, values, validate=False), values


def solved(instance, parameters, gap=1e-7, **changes):
    """The outcome of a checked plan, with some parameters changed that features do not use."""
    solver = SolverSettings(time_limit=120, gap=gap)
    outcome = solve_instance(MODEL, instance, parameters.model_copy(update=changes), solver)
    assert outcome.status != "error", outcome.message
    return outcome


def example_tables():
    return {path.stem: pd.read_csv(path) for path in EXAMPLE.glob("*.csv")}


def flights_table(legs, seats=100, block_hours=2, carrier="XX"):
    """Legs are an origin, a destination and a local hour."""
    rows = []
    for number, (origin, destination, hour) in enumerate(legs):
        leaves = pd.Timestamp(DAY) + pd.Timedelta(hours=hour)
        later = block_hours + HOURS_AHEAD[destination] - HOURS_AHEAD[origin]
        lands = leaves + pd.Timedelta(hours=later)
        rows.append((f"{carrier}{number}", origin, destination, leaves, lands, carrier, seats))
    columns = ["flight_id", "origin", "destination", "departure", "arrival", "carrier", "seats"]
    return pd.DataFrame(rows, columns=columns)


def markets_table(sales):
    """Sales are an origin, a destination, a carrier, its passengers and its fare."""
    columns = ["origin", "destination", "carrier", "passengers_per_day", "fare"]
    return pd.DataFrame(sales, columns=columns)


def shuttle_airline(legs=(("AAA", "BBB", 9), ("BBB", "AAA", 12)), seats=1000):
    sales = [
        (*ends, carrier, size, 200)
        for ends in (("AAA", "BBB"), ("BBB", "AAA"))
        for carrier, size in (("XX", 100), ("YY", 300))
    ]
    return {
        "flights": flights_table(legs, seats),
        "markets": markets_table(sales),
        "airports": AIRPORTS,
    }


def random_airline(seed, round_trips=(1, 1)):
    """A hub at BBB with two spokes, given as segments and a fleet."""
    random = np.random.default_rng(seed)
    segments = [
        (*ends, trips, block)
        for spoke, trips, block in zip(
            ("AAA", "CCC"), round_trips, random.integers(50, 200, 2), strict=True
        )
        for ends in ((spoke, "BBB"), ("BBB", spoke))
    ]
    sales = [
        (*ends, carrier, random.uniform(20, most), random.uniform(100, 300))
        for ends in permutations(HOURS_AHEAD, 2)
        for carrier, most in (("XX", 90 * max(round_trips)), ("YY", 400))
    ]
    return {
        "segments": pd.DataFrame(
            segments, columns=["origin", "destination", "flights_per_day", "block_minutes"]
        ),
        "fleet": pd.DataFrame(
            {
                "aircraft_type": ["small", "large"],
                "seats": [70, 130],
                "aircraft": [1, random.integers(0, 3)],
            }
        ),
        "markets": markets_table(sales),
        "airports": AIRPORTS,
    }


def outside_options(instance):
    """The calibrated attractiveness of each market's rivals: data, to the brute force."""
    codes, demand = instance.network.airports, instance.demand
    ends = zip(demand.origin, demand.destination, demand.outside_utility[:, 0], strict=True)
    return {(codes[a], codes[b]): np.exp(utility) for a, b, utility in ends}


def most_profit(tables, outside, hours, frequency_delta=0):
    """Over every timetable that leaves at these local hours, and every fleet assignment."""
    fleet = tables["fleet"]
    by_segment = [
        [
            [(origin, to, 60 * (hour - HOURS_AHEAD[origin]), block) for hour in chosen]
            for count in range(max(0, flights - frequency_delta), flights + frequency_delta + 1)
            for chosen in combinations(hours, count)
        ]
        for origin, to, flights, block in tables["segments"].itertuples(index=False)
    ]
    own = (
        tables["markets"]
        .query("carrier == 'XX'")
        .set_index(["origin", "destination"])["fare"]
        .to_dict()
    )
    sizes = (
        tables["markets"].groupby(["origin", "destination"])["passengers_per_day"].sum().to_dict()
    )
    fleets = dict(zip(fleet["seats"], fleet["aircraft"], strict=True))
    best = -np.inf
    for parts in product(*by_segment):
        flights = [flight for part in parts for flight in part]
        for seats in product(fleets, repeat=len(flights)):
            if all(
                _aircraft([f for f, size in zip(flights, seats, strict=True) if size == kind])
                <= owned
                for kind, owned in fleets.items()
            ):
                cost = sum((1.6 * MILES_APART + 722) * (size + 104) * 0.019 for size in seats)
                best = max(best, _revenue(flights, seats, own, sizes, outside) - cost)
    return best


def _aircraft(flights):
    """The fewest, over every way of giving each flight a successor."""
    if sorted(f[0] for f in flights) != sorted(f[1] for f in flights):
        return np.inf
    return min(
        sum(
            f[3] + 45 + (g[2] - f[2] - f[3] - 45) % 1440
            for f, g in zip(flights, order, strict=True)
        )
        / 1440
        for order in permutations(flights)
        if all(f[1] == g[0] for f, g in zip(flights, order, strict=True))
    )


def _revenue(flights, seats, fares, sizes, outside):
    """Equations (3.15) to (3.17), in shares."""
    trips = []
    for legs in [*permutations(flights, 1), *permutations(flights, 2)]:
        market = legs[0][0], legs[-1][1]
        waits = [(g[2] - f[2] - f[3]) % 1440 if f[1] == g[0] else -1 for f, g in pairwise(legs)]
        if market in outside and all(45 <= wait <= 180 for wait in waits):
            utility = -0.00609 * (sum(leg[3] for leg in legs) + sum(waits)) - 2.95 * len(waits)
            utility += np.interp(legs[0][2] / 60 + HOURS_AHEAD[market[0]], HOURS, UTILITIES)
            trips.append(
                (market, legs, np.exp(utility - 0.00117 * fares[market]) / outside[market])
            )
    if not trips:
        return 0.0
    # With the outside share as 1 less the others, (3.15) is: share + weight * all shares <= weight.
    choice = [[(a is b) + a[2] * (a[0] == b[0]) for b in trips] for a in trips]
    loads = [[sizes[market] * (flight in legs) for market, legs, _ in trips] for flight in flights]
    revenues = [-sizes[market] * fares[market] for market, _, _ in trips]
    return -linprog(revenues, choice + loads, [*(weight for _, _, weight in trips), *seats]).fun
