from headway.models.network import MODEL
from tests.models.network.airlines import example, features, point


def test_every_saving_is_stated_beside_demand_served_and_plain_co2():
    points = [point(example(), carbon_price=price) for price in (10, 200)]
    findings = MODEL.findings(points, {})
    for sentence, each in zip(findings.sentences[:2], points, strict=True):
        assert f"serves {each.metrics['all_demand_served']:.1%}" in sentence
        assert f"{each.metrics['co2_tonnes']:,.0f} tonnes of CO2" in sentence
    assert [chart.title for chart in findings.charts] == ["Frontier"]
    assert "not like for like" in findings.cautions[0]


def test_the_recommended_plan_closes_no_airport_and_another_is_cautioned():
    settings = {"demand_from": "flights", "period_days": 7}
    whole = point(features(**settings), passenger_rule="all", **settings)
    closing = point(features(demand_threshold=107), demand_threshold=107)
    assert MODEL.findings([whole], {}).recommended == ["id"]
    assert MODEL.brief(whole, {}).cautions == []
    briefing = MODEL.brief(closing, {})
    assert "1 of 3 airports lose every flight: DFW." in briefing.cautions
    assert [(c.today, c.planned) for c in briefing.changes if c.label == "Legs flown"] == [(4, 2)]
    changed = next(c for c in MODEL.figures(closing) if c.title == "What is added and cut")
    assert {"Cut", "Loses all flights"} <= {trace.name for trace in changed.figure.data}


def test_maps_use_only_traces_that_work_offline():
    charts = MODEL.figures(point(example()))
    assert {"Routes today", "Routes in the plan", "Accessibility"} <= {c.title for c in charts}
    assert {t.type for chart in charts for t in chart.figure.data} == {"scatter", "heatmap", "bar"}


def test_the_inventory_is_published_once_for_each_set_of_factors_even_without_a_plan():
    points = [
        point(features(co2e_per_nox=nox), co2e_per_nox=nox, load_factor=load)
        for nox in (0, 298)
        for load in (0.1, 0.2)
    ]
    assert {each.status for each in points} == {"infeasible"}
    emissions = MODEL.follow_up(points, None)["emissions"]
    assert list(emissions.columns) == list(MODEL.outputs[-1].dtypes)
    assert emissions.groupby("scenario").size().to_dict() == {
        "co2e_per_nox 0": 4,
        "co2e_per_nox 298": 4,
    }
