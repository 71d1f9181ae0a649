"""How far the advice rests on what riders' time is taken to be worth."""

from collections.abc import Iterator, Sequence

from headway.models.transit.features.instance import Point
from headway.schemas.errors import counted


def sensitivity(point: Point) -> Iterator[str]:
    """The value changes nobody's choice, so one plan's saving is a straight line in it."""
    costs, hours = point.tables["costs"], point.metrics.get("rider_hours_saved")
    if not hours:
        return
    riders = costs["saving"][costs["party"] == "passengers"].sum()
    others = costs["saving"].sum() - riders
    value = point.parameters.rider_value_of_time
    used = _an_hour(value) if value else "the values that the coefficients imply"
    if hours * others >= 0:
        verdict = "pays at any" if hours > 0 else "pays at no"
        verdict += " single value of time"
    else:
        side = "more" if hours > 0 else "less"
        verdict = (
            f"pays only while that is worth {side} than {-others / hours:,.2f} dollars an hour"
        )
    yield (
        f"Riders {'gain' if hours > 0 else 'lose'} the equal of {abs(hours):,.0f} hours aboard a "
        f"day, counted at {used}. The plan {verdict}: at half the value its saving is "
        f"{riders / 2 + others:,.0f} dollars a day, and at double {2 * riders + others:,.0f}."
    )


def across_values(points: Sequence[Point]) -> Iterator[str]:
    """Where the value is swept, compare the plans made at its two ends, all else being equal."""

    def rest(point: Point) -> dict[str, object]:
        return {key: each for key, each in point.swept.items() if key != "rider_value_of_time"}

    alike = {
        point.parameters.rider_value_of_time: point
        for point in points
        if point.parameters.rider_value_of_time and rest(point) == rest(points[0])
    }
    if len(alike) < 2:
        return
    low, high = min(alike), max(alike)
    tables = (alike[value].tables["lines"] for value in (low, high))
    one, other = ((each["departures"] - each["departures_today"]).to_numpy(int) for each in tables)
    yield (
        f"{alike[low].link(f'At {_an_hour(low)}')} the best plan has "
        f"{alike[low].metrics['departures']:,.0f} departures, and "
        f"{alike[high].link(f'at {high:g}')} it has {alike[high].metrics['departures']:,.0f}. The "
        f"advice changes direction on {counted(int((one * other < 0).sum()), 'line')}, and keeps "
        f"it on {(one * other > 0).sum()}."
    )


def _an_hour(dollars: float) -> str:
    return f"{dollars:g} {'dollar' if dollars == 1 else 'dollars'} an hour"
