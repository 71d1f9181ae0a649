"""The findings say which plan to fly, what legality costs, and what delay more money avoids."""

from collections.abc import Iterator, Sequence
from html import escape

import plotly.graph_objects as go

from headway.models.common.drawing import palette
from headway.models.common.drawing.charts import opens_plans
from headway.models.common.scenarios import by_scenario, choices_of, in_words
from headway.models.contract import Chart, Findings, PlanTables
from headway.models.crew.features.instance import Point
from headway.models.crew.report.briefing import describe_uncovered, is_regulated, part_117_excesses

SCENARIO_PARAMETERS = (
    "carrier",
    "repeat_days",
    "root_delays",
    "min_turn_minutes",
    "replications",
    "seed",
)
MOST_LABELS = 12
# The recommended plan is the steadiest of those that cost at most this share above the cheapest.
MOST_EXTRA_COST = 0.01
SAMPLED_CAUTION = (
    "The simulation's root delays are the thesis's, which are mild. Set root_delays to resampled "
    "to use the flights' own record."
)


def describe_study(points: Sequence[Point], tables: PlanTables) -> Findings:
    planned = [point for point in points if point.objective is not None]
    if not planned:
        return Findings()
    scenarios = sorted(
        by_scenario(planned, SCENARIO_PARAMETERS).values(),
        key=lambda group: _rank(_rivals(group)[0]),
    )
    rivals = _rivals(scenarios[0])
    sentences = [*_sentences(rivals), *_cost_of_legality(rivals, scenarios[0])]
    return Findings(
        sentences,
        [_cost_against_delay(rivals)] if len(rivals) > 1 else [],
        [_recommend(_rivals(group)).point_id for group in scenarios],
        [SAMPLED_CAUTION] if rivals[0].parameters.root_delays == "sampled" else [],
    )


def _rank(point: Point) -> tuple[bool, float]:
    return not is_regulated(point), point.metrics["uncovered_flights"]


def _rivals(points: Sequence[Point]) -> list[Point]:
    """Return the plans that are alternatives to the fullest legal one, with the same prices."""

    def setting(point: Point) -> tuple[object, ...]:
        uncovered = point.tables["uncovered"]["flight_id"]
        return (is_regulated(point), point.parameters.costs, *uncovered)

    fullest = setting(min(points, key=_rank))
    return [point for point in points if setting(point) == fullest]


def _cost(point: Point) -> float:
    return point.metrics["total_cost" if point.parameters.costs else "planned_cost_hours"]


def _delay(point: Point) -> float:
    return point.metrics["crew_delay_minutes"]


def _recommend(rivals: Sequence[Point]) -> Point:
    budget = (1 + MOST_EXTRA_COST) * min(map(_cost, rivals))
    within = [point for point in rivals if _cost(point) <= budget]
    return min(within, key=lambda point: (_delay(point), _cost(point)))


def _name(point: Point) -> str:
    return choices_of(point, SCENARIO_PARAMETERS)


def _sentences(points: Sequence[Point]) -> Iterator[str]:
    cheapest, steadiest, chosen = (
        min(points, key=_cost),
        min(points, key=_delay),
        _recommend(points),
    )
    flights, metrics = len(cheapest.instance.flights), cheapest.metrics
    subject = (
        f"{cheapest.link('The cheapest plan')} ({_name(cheapest)})"
        if len(points) > 1
        else "The plan"
    )
    money = f" and a total cost of {_cost(cheapest):,.0f}" if cheapest.parameters.costs else ""
    yield (
        f"{subject} covers {flights - metrics['uncovered_flights']:,.0f} of {flights:,} flights "
        f"with {cheapest.tables['pairings']['pairing'].nunique():,} pairings, for "
        f"{metrics['planned_cost_hours']:,.1f} hours of pay{money}. With "
        f"{cheapest.parameters.root_delays} root delays, its crews pass on {_delay(cheapest):,.0f} "
        "minutes of delay in simulation."
    )
    if chosen is not cheapest:
        yield (
            f"{chosen.link('The recommended plan')} ({_name(chosen)}) is the most robust within "
            f"{MOST_EXTRA_COST:.0%} of that cost. It {_gain(cheapest, chosen)}"
        )
    if _delay(steadiest) < _delay(chosen):
        subject = steadiest.link("The most robust")
        yield f"{subject} ({_name(steadiest)}) {_gain(cheapest, steadiest)}"
    yield from describe_uncovered(cheapest)


def _gain(cheapest: Point, robust: Point) -> str:
    """Give the whole of both sides: all delay, and not only the crews'; all costs, not only pay."""

    def arrival_delay(point: Point) -> float:
        return float(point.tables["delays"].set_index("measure")["mean"]["arrival_delay_minutes"])

    def avoided(before: float, after: float) -> float:
        return 1 - after / before if before else 0.0

    return (
        f"avoids {avoided(_delay(cheapest), _delay(robust)):.0%} of the crews' delay, and "
        f"{avoided(arrival_delay(cheapest), arrival_delay(robust)):.1%} of all arrival delay, for "
        f"{_extras(cheapest, robust)}."
    )


def _extras(before: Point, after: Point) -> str:
    """List what changes, as in "0.30% more in all, 0.35% less pay and 81 more hotel nights"."""
    parts = []
    for name, words in (("total_cost", "in all"), ("planned_cost_hours", "pay")):
        if before.metrics.get(name) and name in after.metrics:
            change = round(after.metrics[name] / before.metrics[name] - 1, 4)
            parts.append(_more_or(change, ".2%", "less", words))
    for name, words in (("hotel_nights", "hotel nights"), ("deadhead_hours", "deadhead hours")):
        if name in before.metrics:
            change = round(after.metrics[name] - before.metrics[name])
            parts.append(_more_or(change, ",", "fewer", words))
    *others, last = parts or ["nothing"]
    return f"{', '.join(others)} and {last}" if others else last


def _more_or(change: float, style: str, opposite: str, words: str) -> str:
    if not change:
        return f"no more {words}"
    return f"{abs(change):{style}} {'more' if change > 0 else opposite} {words}"


def _cost_of_legality(rivals: Sequence[Point], points: Sequence[Point]) -> Iterator[str]:
    """Compare the cheapest legal plan that has a twin made under no regulations with that twin."""
    for legal in sorted(filter(is_regulated, rivals), key=_cost):
        twin = legal.parameters.model_copy(update={"rules": "none"})
        for other in points:
            if other.parameters == twin and not is_regulated(other):
                excesses = part_117_excesses(other)
                yield (
                    f"{_legality(other, legal)} In {other.link('the plan made without it')}, "
                    f"{sum(map(bool, excesses)):,} of {len(excesses):,} duties break Part 117."
                )
                return


def _legality(unregulated: Point, legal: Point) -> str:
    """Flying less is cheaper, so costs are compared only where both plans fly the same flights."""
    before, after = (set(each.tables["uncovered"]["flight_id"]) for each in (unregulated, legal))
    if before != after:
        return (
            f"Legality leaves {len(after - before):,} more of the flights without a crew, so its "
            "cost cannot be measured."
        )
    text = f"Legality costs {_extras(unregulated, legal)}."
    if _cost(legal) < _cost(unregulated):
        text += " The saving comes from the penalties or the search's gap, and not from the rules."
    return text


def _cost_against_delay(points: Sequence[Point]) -> Chart:
    delays = [each.tables["delays"].set_index("measure").T["crew_delay_minutes"] for each in points]
    costs, in_money = list(map(_cost, points)), bool(points[0].parameters.costs)
    differing = [key for key in points[0].swept if len({str(p.swept[key]) for p in points}) > 1]
    middle = (min(costs) + max(costs)) / 2
    figure = go.Figure(
        go.Scatter(
            x=costs,
            y=[delay["mean"] for delay in delays],
            error_y={"array": [delay["mean_ci"] for delay in delays], "thickness": 1},
            text=[
                escape(in_words(point, differing).removeprefix("penalties ")) for point in points
            ],
            mode="markers+text" if len(points) <= MOST_LABELS else "markers",
            textposition=["middle right" if each <= middle else "middle left" for each in costs],
            marker={"color": palette.BLUE, "size": 10},
            cliponaxis=False,
            meta=opens_plans(point.point_id for point in points),
        )
    )
    figure.update_xaxes(title="Total cost" if in_money else "Pay (hours)")
    figure.update_yaxes(title="Crew-propagated delay (minutes)", rangemode="tozero")
    caption = (
        f"Simulated with {points[0].parameters.root_delays} root delays. Bars are 95% confidence "
        "intervals."
    )
    return Chart("Cost against propagated delay", figure, caption)
