"""A three-airport airline with round numbers, and the packaged example."""

from functools import cache
from io import BytesIO

import pandas as pd

from headway.engine.inline import instance_from_frames, solve_instance
from headway.models.contract import SolvedPoint
from headway.models.network import MODEL
from headway.models.network.parameters import Parameters
from headway.schemas.study import SolverSettings
from tests.shared_data import ROOT

# Kilograms a second of CO2, CO, HC and NOx.
RATES = {
    "take-off": (3.0, 0.001, 0.0001, 0.02),
    "climb": (2.5, 0.001, 0.0001, 0.015),
    "approach": (1.0, 0.002, 0.0002, 0.003),
    "idle": (0.3, 0.003, 0.0004, 0.0005),
}
GASES = ("co2", "co", "hc", "nox")


def flight(number, origin, destination, tail, **more):
    return {
        "flight_id": f"F{number}",
        "carrier": "XX",
        "origin": origin,
        "destination": destination,
        "departure": f"2025-06-03T{10 + 3 * (number % 3)}:00Z",
        "arrival": f"2025-06-03T{12 + 3 * (number % 3)}:00Z",
        "tail": tail,
        "taxi_out": 15,
        "air_minutes": 96.9,
        "taxi_in": 5,
    } | more


def small_airline(**changed):
    """Tables, with some replaced, or left out where given as None."""
    lines = [("ORD", "DEN", "N1"), ("DEN", "ORD", "N1"), ("ORD", "DFW", "N2"), ("DFW", "ORD", "N2")]
    demand = {("ORD", "DEN"): 110, ("DEN", "ORD"): 110, ("ORD", "DFW"): 105, ("DFW", "ORD"): 105}
    demand |= {("DEN", "DFW"): 40, ("DFW", "DEN"): 30}
    tables = {
        "flights": pd.DataFrame([flight(at, *line) for at, line in enumerate(lines)]),
        "markets": pd.DataFrame(
            [(*ends, "XX", daily, 100) for ends, daily in demand.items()],
            columns=["origin", "destination", "carrier", "passengers_per_day", "fare"],
        ),
        "aircraft": pd.DataFrame(
            {
                "tail": ["N1", "N2"],
                "type": ["tri", "twin"],
                "seats": [200, 150],
                "engine": ["A", None],
            }
        ),
        "tracts": pd.DataFrame(
            {
                "tract": ["1", "2", "3"],
                "population": [3000, 2000, 2500],
                "latitude": [42, 40, 33],
                "longitude": [-88, -105, -97],
            }
        ),
        "engines": pd.DataFrame(
            [
                (engine, mode, *(size * rate for rate in rates))
                for engine, size in (("A", 1), ("B", 0.8), ("tiny", 0.1))
                for mode, rates in RATES.items()
            ],
            columns=["engine", "mode", *(f"{gas}_kg_per_second" for gas in GASES)],
        ),
        "default_engines": pd.DataFrame({"aircraft_type": ["tri", "twin"], "engine": ["B", "B"]}),
        "cruise": pd.DataFrame(
            [
                ("tri", 3, 60, 450, 10_000, 10, 2, 50),
                ("tri", 3, 120, 2000, 18_000, 16, 3, 80),
                ("twin", 2, 120, 1000, 12_000, 10, 2, 50),
            ],
            columns=[
                "aircraft_type",
                "engine_count",
                "minutes",
                "miles",
                *(f"{gas}_kg" for gas in GASES),
            ],
        ),
    }
    return {name: table for name, table in (tables | changed).items() if table is not None}


def features(tables=None, **parameters):
    return instance_from_frames(MODEL, tables or small_airline(), Parameters(**parameters), False)


def inventory(instance):
    return pd.read_parquet(BytesIO(instance.inventory)).set_index("flight_id")


@cache
def example():
    files = (ROOT / "headway" / "examples" / "network").glob("*.csv")
    return features({file.stem: pd.read_csv(file) for file in files}, demand_threshold=40)


def solved(instance, gap=0.005, **parameters):
    solver = SolverSettings(gap=gap, time_limit=10)
    return solve_instance(MODEL, instance, Parameters(**parameters), solver)


def point(instance, **swept):
    settings = {"passenger_term": "per_mile", "passenger_value": 0.02} | swept
    outcome = solved(instance, **settings)
    found = (outcome.status, outcome.objective, outcome.metrics, outcome.tables)
    return SolvedPoint("id", swept, Parameters(**settings), instance, *found)
