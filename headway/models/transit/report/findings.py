"""What a study shows as a whole: the saving, what changes, and what each comparison loses."""

from collections.abc import Iterator, Sequence
from html import escape

import plotly.graph_objects as go

from headway.models.common.drawing import palette
from headway.models.common.scenarios import by_scenario, in_words
from headway.models.contract import Chart, Findings, PlanTables
from headway.models.transit.features.instance import Point
from headway.models.transit.parameters import SCENARIO_PARAMETERS
from headway.models.transit.report.figures import PARTIES
from headway.models.transit.report.value_of_time import across_values, sensitivity
from headway.models.transit.tables import COST_ITEMS, TODAY

IGNORED = {
    "ignore_congestion": "congestion",
    "ignore_choice": "passengers' choice of mode",
    "ignore_empty_driving": "empty driving",
    "ignore_fares": "the fare structure",
}
MOST_POINTS = 30


def describe_study(points: Sequence[Point], _: PlanTables) -> Findings:
    planned = [point for point in points if point.objective is not None]
    if not planned:
        return Findings()
    best = _best_of_each_city(planned)
    sentences = [*_headline(best[0], planned), *across_values([best[0], *planned])]
    sentences += [*_range(planned), *_comparisons(planned)]
    cautions = []
    if unfinished := sum(not point.metrics["converged"] for point in planned):
        cautions.append(
            f"{unfinished} of {len(planned)} searches ran out of time before they converged. A "
            "longer solver.time_limit may find more."
        )
    charts = [_by_point(planned[:MOST_POINTS])] if len(planned) > 1 else []
    return Findings(sentences, charts, [point.point_id for point in best], cautions)


def _best_of_each_city(points: Sequence[Point]) -> list[Point]:
    """Points with another demand or other fares have another cost today, and do not compete."""
    # Every `method` is costed in full. Among equals, the full search comes first.
    ordered = sorted(points, key=lambda point: point.parameters.method != "full")
    cities = by_scenario(ordered, SCENARIO_PARAMETERS).values()
    return [max(rivals, key=lambda point: point.metrics["cost_saving"]) for rivals in cities]


def _setting(point: Point, among: Sequence[Point], *without: str) -> str:
    """Name the swept values that are not the defaults, and the service level."""
    fields = type(point.parameters).model_fields
    keys = [
        key
        for key, value in point.swept.items()
        if key not in without
        and value is not None
        and (key == "service_level" or key not in fields or value != fields[key].default)
    ]
    return in_words(point, keys, among)


def _label(point: Point, among: Sequence[Point]) -> str:
    return _setting(point, among) or "the defaults"


def _headline(point: Point, among: Sequence[Point]) -> Iterator[str]:
    rows, shares = point.tables["frequencies"], point.tables["mode_shares"]
    opening = f"With {setting}, the" if (setting := _setting(point, among)) else "The"
    if not point.metrics["cost_saving"]:
        yield f"{opening} search found no schedule that costs the city less than today's."
        return
    saving = point.tables["costs"].set_index("item")["saving"]
    today = shares.query(f"schedule == '{TODAY}' and mode == 'transit'")["share"].iloc[0]
    riders = saving[saving.index.map(COST_ITEMS) == "passengers"].sum()
    agency = saving["transit_operator"]
    others = saving.sum() - riders - agency
    yield (
        f"{opening} {point.link('plan')} {'lowers' if saving.sum() >= 0 else 'raises'} the city's "
        f"cost by {abs(point.metrics['cost_saving']):.2%}, or {abs(saving.sum()):,.0f} dollars a "
        f"day. Of that, riders' waiting and crowding give {riders:+,.0f}, the agency's running "
        f"costs {agency:+,.0f}, and the roads {others:+,.0f}. Only the agency's part is cash."
    )
    yield from sensitivity(point)
    lines = rows.groupby("line")[["departures_today", "departures"]].sum()
    change = lines["departures"] - lines["departures_today"]
    extremes = [
        f" The largest {word} is on {line}, from {lines['departures_today'][line]} to "
        f"{lines['departures'][line]}."
        for word, line, sign in (
            ("rise", str(change.idxmax()), 1),
            ("cut", str(change.idxmin()), -1),
        )
        if sign * change[line] > 0
    ]
    yield (
        f"It has {lines['departures'].sum():,} departures against today's "
        f"{lines['departures_today'].sum():,}, and transit's share goes from {today:.1%} to "
        f"{point.metrics['transit_share']:.1%}.{''.join(extremes)}"
    )


def _range(points: Sequence[Point]) -> Iterator[str]:
    full = [point for point in points if point.parameters.method == "full"]
    if len(full) > 1:
        least, *_, most = sorted(full, key=lambda point: point.metrics["cost_saving"])
        yield (
            f"Over {len(full)} scenarios the saving runs from {least.metrics['cost_saving']:.2%} "
            f"({_label(least, points)}) to {most.metrics['cost_saving']:.2%} "
            f"({_label(most, points)})."
        )


def _comparisons(points: Sequence[Point]) -> Iterator[str]:
    """Each `method` once, against the full search of the same scenario."""

    def scenario(point: Point) -> tuple[object, ...]:
        rest = [value for key, value in point.swept.items() if key.startswith("inputs")]
        return (point.parameters.model_dump_json(exclude={"method"}), *rest)

    full = {scenario(point): point for point in points if point.parameters.method == "full"}
    for method, ignored in IGNORED.items():
        own = (p for p in points if p.parameters.method == method and scenario(p) in full)
        if point := next(own, None):
            setting = _setting(point, points, "method")
            saving = point.metrics["cost_saving"]
            outcome = f"saves {saving:.2%}" if saving else "finds nothing better than today's,"
            yield (
                f"A search that ignores {ignored} {outcome} against the full search's "
                f"{full[scenario(point)].metrics['cost_saving']:.2%}"
                f"{f' ({setting})' if setting else ''}."
            )


def _by_point(points: Sequence[Point]) -> Chart:
    rows, figure = list(range(len(points))), go.Figure()
    costs = [point.tables["costs"].groupby("party")[["saving", TODAY]].sum() for point in points]
    for (party, name), colour in zip(PARTIES.items(), palette.SERIES, strict=False):
        saving = [round(100 * each["saving"][party] / each[TODAY].sum(), 4) for each in costs]
        figure.add_bar(y=rows, x=saving, name=name, orientation="h", marker_color=colour)
    figure.add_scatter(
        y=rows,
        x=[round(100 * point.metrics["cost_saving"], 4) for point in points],
        name="Whole city",
        mode="markers",
        marker={"color": palette.BLACK, "symbol": "diamond", "size": 9},
    )
    labels = [escape(_label(point, points)).replace(", ", "<br>") for point in points]
    row_height = 14 + 16 * max(label.count("<br>") + 1 for label in labels)
    figure.update_yaxes(tickvals=rows, ticktext=labels, autorange="reversed")
    figure.update_xaxes(title="Saving on today (%)")
    figure.update_layout(
        barmode="relative", height=160 + row_height * len(rows), meta={"wide": True}
    )
    return Chart(
        "Savings by scenario", figure, "Each is against today's schedule in that scenario."
    )
