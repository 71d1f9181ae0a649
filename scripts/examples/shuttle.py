"""Write the synthetic tables of the packaged shuttle example: an invented four-terminal airport."""

from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parents[2] / "headway" / "examples" / "shuttle"
MILES = {"R": (0, 0), "A": (2.6, 0.9), "B": (3.2, 0.4), "C": (3.1, -0.5), "D": (2.3, -0.9)}
PEAK_RIDERS = {"A": 120, "B": 70, "C": 95, "D": 35}

random = np.random.default_rng(1)
hours = np.arange(24)
busy = 0.1 + np.exp(-(((hours - 9) / 3) ** 2)) + 0.85 * np.exp(-(((hours - 17) / 3.5) ** 2))
legs = {(a, b): 1.2 * np.hypot(*np.subtract(MILES[a], MILES[b])) for a, b in permutations(MILES, 2)}


def write(name, columns, rows):
    pd.DataFrame(rows, columns=columns.split()).to_csv(FOLDER / f"{name}.csv", index=False)


write(
    "demand",
    "origin destination hour passengers_per_hour",
    [
        (*pair, hour, round(peak * busy[hour] * random.lognormal(0, 0.1), 1))
        for terminal, peak in PEAK_RIDERS.items()
        for pair in (("R", terminal), (terminal, "R"))
        for hour in hours
    ],
)
write(
    "travel_times",
    "origin destination seconds",
    [
        (*pair, round((45 + 115 * miles) * factor))
        for pair, miles in legs.items()
        for factor in random.lognormal(0, 0.12, 8)
    ],
)
write(
    "dwell_times",
    "stop seconds",
    [
        (stop, round((200 if stop == "R" else 100) * factor))
        for stop in MILES
        for factor in random.lognormal(0, 0.3, 12)
    ],
)
write("bus_types", "bus_type seats energy_per_hour", [("large", 40, 45), ("small", 16, 28)])
write(
    "baseline_plan",
    "route hour bus_type buses",
    [
        (f"R-{terminal}-R", hour, "large", 3 if 6 <= hour < 20 else 2)
        for terminal in PEAK_RIDERS
        for hour in hours
    ],
)
write(
    "legs",
    "origin destination miles fuel_gallons",
    [(*pair, round(miles, 2), round(0.1 + 0.17 * miles, 2)) for pair, miles in legs.items()],
)
