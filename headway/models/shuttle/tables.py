"""The shuttle model's inputs and outputs."""

from headway.schemas.tables import DISTINCT_ENDS, Column, Table

_ENDS = (Column("origin", "text", "A stop."), Column("destination", "text", "Another stop."))
_WHEN = (
    Column("weekday", "weekday", "The day; blank for every day.", required=False),
    Column(
        "hour", "integer", "The hour; blank for all day.", required=False, minimum=0, maximum=23
    ),
)

INPUTS = (
    Table(
        "demand",
        "Riders between the hub and each terminal: one row a pair, or many samples.",
        (*_ENDS, *_WHEN, Column("passengers_per_hour", "number", "Arrival rate.", minimum=0)),
        rules=(DISTINCT_ENDS,),
    ),
    Table(
        "travel_times",
        "Driving times: one row a pair, or many samples. A pair with no row cannot be driven.",
        (*_ENDS, *_WHEN, Column("seconds", "number", "From leaving to arriving.", above=0)),
        rules=(DISTINCT_ENDS,),
    ),
    Table(
        "dwell_times",
        "Time spent at stops: one row a stop, or many samples.",
        (
            Column("stop", "text", "The hub or a terminal."),
            *_WHEN,
            Column("seconds", "number", "From arriving to leaving.", minimum=0),
        ),
    ),
    Table(
        "bus_types",
        "The buses to choose from.",
        (
            Column("bus_type", "text", "A name."),
            Column("seats", "integer", "Riders that one bus holds.", above=0),
            Column("energy_per_hour", "number", "kWh that one bus uses in an hour.", above=0),
        ),
        key=("bus_type",),
    ),
)

OUTPUTS = (
    Table(
        "routes",
        "The routes of a plan.",
        (
            Column("route", "text", "The stops in order, as `R-A-B-R`."),
            Column("bus_type", "text", "The type of all its buses."),
            Column("buses", "integer", "Buses on the route."),
            Column("cycle_minutes", "number", "Once round, with a dwell for each visit."),
            Column("headway_minutes", "number", "The cycle divided by the buses."),
            Column("peak_load", "number", "Riders on one bus on the fullest leg."),
        ),
    ),
)
