"""The shipped chains: one model's published flights are the next one's input."""

from tests.services import with_services
from tests.shared_data import ROOT, shared

pytestmark = with_services
STUDIES = ROOT / "deployments" / "studies"


def flights_input(published):
    return next(each for each in published.manifest["inputs"] if each["name"] == "flights")


def test_crews_are_found_for_a_new_timetable(pipeline):
    pipeline.run("timetable")
    run = pipeline.run(STUDIES / "crew-after-timetable.yaml", overrides={"penalties": "none"})
    timetable, crew = pipeline.load("timetable-example"), pipeline.load(run.study)
    best = timetable.results.nlargest(1, "objective")["point_id"].item()
    flights = timetable.tables["flights"].query(f"point_id == '{best}'")
    flown = crew.tables["pairings"].query("not deadhead")["flight_id"]
    assert len(flown) > 0
    assert {*flown, *crew.tables["uncovered"]["flight_id"]} == set(flights["flight_id"])
    assert flights_input(crew)["lineage"]["point_id"] == best
    assert flights_input(crew)["synthetic"]


def test_buses_meet_newarks_retimed_flights(pipeline):
    day = {
        "source": "bts-ontime",
        "path": shared("bts/ontime_2006_05.parquet"),
        "date": "2006-05-25",
    }
    one_point = {"inputs.flights": day, "sweep.queue_fraction": [0.9], "equity": "none"}
    pipeline.run(STUDIES / "slots-newest.yaml", overrides=one_point)
    run = pipeline.run(STUDIES / "bus-after-slots.yaml", overrides={"mu": 100, "solver.gap": 0.01})
    slots, bus = pipeline.load("slots-newest"), pipeline.load(run.study)
    flights = slots.tables["flights"].query("origin == 'EWR' or destination == 'EWR'")
    assert slots.results["total_displacement"].item() > 0
    assert set(bus.tables["loads"]["flight_id"]) <= set(flights["flight_id"])
    assert len(set(bus.tables["loads"]["flight_id"])) > 850
    assert flights_input(bus)["lineage"]["study"] == "slots-newest"
