"""Who today's service leaves behind, across the network and along one route."""

from collections.abc import Iterator

import pandas as pd

from headway.models.bus.features.instance import Instance
from headway.models.bus.report import figures_today as figures
from headway.models.contract import Findings


def describe_network(instance: Instance, assessment: pd.DataFrame) -> Findings:
    """Describe the whole network, from one point's rows of `assessment`."""
    assert instance.today is not None
    districts = _base(assessment, "district")
    ranked = districts.dropna(subset="accessibility").sort_values("accessibility")
    if ranked.empty:
        return Findings(["None of today's trips is within the window of any flight."])
    groups, markers = (
        _by_scenario(assessment, "income_group"),
        figures.group_markers(instance.today),
    )
    charts = [figures.ranking(ranked, markers), figures.scenario_gaps(groups, markers)]
    places = instance.today.routes.groupby("stop")[["district", "latitude", "longitude"]].first()
    if len(stops := places.dropna().join(_base(assessment, "stop"))):
        charts.insert(0, figures.stop_map(instance, stops))
    unserved = districts.index.difference(ranked.index)
    sentences = list(_inequalities(ranked["accessibility"], unserved, groups))
    return Findings([" ".join(sentences)] if sentences else [], charts)


def describe_corridor(instance: Instance, corridor: pd.DataFrame) -> Findings:
    """Describe one route, from one point's rows of `corridor`."""
    assert instance.today is not None
    districts, route = _by_scenario(corridor, "district"), corridor["route"].iloc[0]
    if districts.empty:
        return Findings()
    calls = instance.today.along(route).routes.groupby("stop")
    stops = calls.agg({"district": "first", "minutes_to_airport": "mean"})
    stops = stops.join(_base(corridor, "stop"))
    chart = figures.corridor(route, stops, figures.group_markers(instance.today))
    # Where the route is the whole network, the network's sentence has said all this.
    if len(districts) == 1 or instance.today.routes["route"].eq(route).all():
        return Findings(charts=[chart])
    scores, ranks = districts["base"], districts.rank()
    steady = ranks.eq(ranks["base"], axis="index").all(axis=None)
    sentence = (
        f"Along {route} alone, {scores.idxmin()} is served worst ({scores.min():.2f}) and "
        f"{scores.idxmax()} best ({scores.max():.2f}). The districts' order "
        f"{'holds' if steady else 'changes'} under the other coefficients."
    )
    return Findings([sentence], [chart])


def _base(table: pd.DataFrame, level: str) -> pd.DataFrame:
    return table[(table["scenario"] == "base") & (table["level"] == level)].set_index("name")


def _by_scenario(table: pd.DataFrame, level: str) -> pd.DataFrame:
    rows = table[table["level"] == level].dropna(subset="accessibility")
    scores = rows.pivot(index="name", columns="scenario", values="accessibility")
    return scores[list(rows["scenario"].unique())]


def _inequalities(
    ranked: "pd.Series[float]", unserved: pd.Index, groups: pd.DataFrame
) -> Iterator[str]:
    if len(ranked) > 1:
        yield (
            f"Today's worst-served district is {ranked.index[0]}, with an accessibility (FAAM) of "
            f"{ranked.iloc[0]:.2f}, and the best is {ranked.index[-1]} ({ranked.iloc[-1]:.2f})."
        )
    if len(unserved):
        yield f"No bus meets any flight from {', '.join(unserved)}, which the means leave out."
    if len(groups) > 1:
        worst, best = groups["base"].idxmin(), groups["base"].idxmax()
        gaps = groups.T[best] - groups.T[worst]
        others = gaps.drop("base")
        yield (
            f"The income group '{worst}' is {gaps['base']:.2f} below '{best}' ({others.min():.2f} "
            f"to {others.max():.2f} under other coefficients), for its tastes as well as its buses."
        )
