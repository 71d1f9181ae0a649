import numpy as np
import pandas as pd
import pytest

from headway.models.transit.roads import build_graph, link_curves
from headway.models.transit.roads.speed_table import FITTED_LOADS

every_curve = pytest.mark.parametrize("name", ["table", "quadratic", "bpr"])
every_road = pytest.mark.parametrize("freeway", [False, True])
STEPS = 6_001
FLOWS = np.linspace(0, 3_000, STEPS)


def miles(name, freeway, count=STEPS):
    """The curves of so many links of one lane and one mile."""
    links = pd.DataFrame({"link": range(count), "from_node": "a", "to_node": "b", "lanes": 1})
    links = links.assign(length_km=1.609344, freeway=freeway)
    return link_curves(build_graph(pd.DataFrame({"node": ["a", "b"]}), links), name)


@pytest.mark.parametrize(
    ("freeway", "daily", "printed"),
    [
        (False, 5_000, 35),
        (False, 8_000, 33.80 - 0.77 * 8),
        (False, 9_000, 31.65 - 0.51 * 9),
        (False, 30_000, 32.57 - 0.62 * 30),
        (True, 15_000, 60),
        (True, 19_000, 78 - 1.4 * 19),
        (True, 22_000, 96 - 2.3 * 22),
        (True, 40_000, 76 - 1.46 * 40),
    ],
)
def test_the_table_keeps_close_to_the_printed_speeds(freeway, daily, printed):
    assert 60 / miles("table", freeway, 1).minutes(daily / 24) == pytest.approx(printed, abs=0.3)


@every_road
def test_the_table_is_continuous_and_stops_at_its_floor(freeway):
    speeds = 60 / miles("table", freeway).minutes(FLOWS)
    assert np.abs(np.diff(speeds)).max() < 0.06
    assert (speeds.min(), speeds[-1]) == pytest.approx((3, 3))


@every_road
@every_curve
def test_slope_time_and_integral_agree_and_time_never_falls(name, freeway):
    curves = miles(name, freeway)
    times = curves.minutes(FLOWS)
    assert (np.diff(times) >= 0).all()
    ahead = (curves.minutes(FLOWS + 2e-6) - curves.minutes(FLOWS + 1e-6)) / 1e-6
    assert curves.slope(FLOWS + 1e-6) == pytest.approx(ahead, rel=1e-3, abs=1e-7)
    loaded = miles(name, freeway, 1).with_background(FLOWS[500])
    area = np.trapezoid(times[500:], FLOWS[500:])
    assert loaded.integral(FLOWS[-1:] - FLOWS[500]) == pytest.approx(area, rel=1e-5)


@every_road
@every_curve
def test_the_inferred_background_gives_the_observed_times_again(name, freeway):
    curves, observed = miles(name, freeway), np.linspace(0.5, 30, STEPS)
    possible = observed.clip(curves.minutes(), 20 if name == "table" else None)
    assert curves.matching(observed).minutes() == pytest.approx(possible)
    assert not curves.matching(observed).background[observed < curves.minutes()].any()
    own = np.minimum(curves.traffic_at(observed), 100)
    assert curves.matching(observed, own).minutes(own) == pytest.approx(possible)


@every_road
def test_the_quadratic_follows_the_tables_integral(freeway):
    flows = np.linspace(0, FITTED_LOADS[freeway] * 1000 / 24, STEPS)
    table, fit = (miles(name, freeway).minutes(flows).cumsum() for name in ("table", "quadratic"))
    assert 1 - np.var(table - fit) / np.var(table) > 0.998
