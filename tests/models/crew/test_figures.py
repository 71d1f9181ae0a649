from headway.models.crew import MODEL
from tests.models.crew.airlines import as_point, flights_of, solved

# Crews that swap aircraft at B share the flying evenly, but one has no time to spare.
FLIGHTS = flights_of(
    ("AB", 8, 11),
    ("BA", 11.5, 13.75),
    ("AB", 9.5, 10.5),
    ("BA", 12, 15),
    ("AB", 20, 22),
    tail=list("12211"),
    departure_delay=[60, 0, 0, 0, 0],
    arrival_delay=[60, 0, 0, 0, 0],
).replace("f0", "<b>f0")


def point(penalties):
    outcome = solved(FLIGHTS, penalties=penalties, root_delays="replayed")
    return as_point(FLIGHTS, outcome, penalties=penalties)


def test_the_findings_say_what_robustness_costs():
    findings = MODEL.findings([point("none"), point("RC")], {})
    cheapest, robust, uncovered = findings.sentences
    assert "(penalties none) covers 4 of 5 flights with 2 pairings, for 9.2 hours" in cheapest
    assert "regional carrier) avoids 100% of the crews' delay, and 40.0% of all arrival" in robust
    assert "% more pay, no more hotel nights and no more deadhead hours" in robust
    assert uncovered == "Flights with no crew: 1 stranded by the end of the schedule."
    assert findings.charts[0].figure.data[0].y == (60, 0)


def test_the_pairing_chart_draws_each_leg_and_escapes_its_name():
    chart = MODEL.figures(point("none"))[0]
    labels = [text for trace in chart.figure.data for text in trace.hovertext or () if text]
    assert len(set(labels)) == 4
    assert any("&lt;b&gt;f0" in label for label in labels)
