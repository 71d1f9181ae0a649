"""These are the timetable model's inputs and outputs."""

from dataclasses import replace

from headway.schemas.aviation import AIRCRAFT, AIRPORT_LIMITS, AIRPORTS, FLIGHTS, MARKETS
from headway.schemas.tables import DISTINCT_ENDS, Column, Table

_ENDS = tuple(Column(e, "text", "Airport code.", code="airport") for e in ("origin", "destination"))
_TIMETABLE = Column(
    "timetable", "text", "`plan`, `today`, or in a merger the two airlines' own plans, `apart`."
)
_BUYERS = (
    Column("passenger_type", "text", "`all`, or `business` and `leisure`."),
    Column("fare_class", "text", "`single`, or `high` and `low`."),
)
_SOLD = (
    Column("passengers", "number", "Expected."),
    Column("revenue", "number", "Dollars.", unit="dollars"),
)
_FLEET = Column("aircraft_type", "text", "The fleet's name.")
_POINT = Column("point_id", "text", "As in the results.")
_GAIN = Column("profit_gain", "number", "Over today's profit.", blanks=True, unit="fraction")

INPUTS = (
    FLIGHTS.optional(),
    AIRCRAFT.optional(),
    Table(
        "segments",
        "The nonstop services, in place of `flights`.",
        (
            *_ENDS,
            Column("flights_per_day", "integer", "In this direction.", minimum=1, maximum=288),
            Column("block_minutes", "integer", "From gate to gate.", above=0, maximum=1440),
        ),
        key=("origin", "destination"),
        rules=(DISTINCT_ENDS,),
        required=False,
    ),
    Table(
        "fleet",
        "The aircraft available. Beside `flights`, its rows add to or replace today's fleets.",
        (
            _FLEET,
            Column("seats", "integer", "Seats on each aircraft.", above=0),
            Column("aircraft", "integer", "How many there are.", minimum=0, maximum=100_000),
            Column("range_miles", "number", "Its longest segment.", required=False, above=0),
        ),
        key=("aircraft_type",),
        required=False,
    ),
    Table(
        "fleet_routes",
        "A fleet that has rows here flies only these routes, in either direction.",
        (_FLEET, *_ENDS),
        rules=(DISTINCT_ENDS,),
        required=False,
    ),
    AIRPORT_LIMITS,
    MARKETS,
    AIRPORTS,
)

_PUBLISHED = {
    *("flight_id", "origin", "destination", "departure", "arrival", "carrier", "flight_number"),
    *("tail", "aircraft_type", "seats", "departure_utc", "arrival_utc"),
}

OUTPUTS = (
    replace(
        FLIGHTS,
        description="The timetable, as the shared table. Tails are invented, from `rotations`.",
        columns=(
            *(column for column in FLIGHTS.columns if column.name in _PUBLISHED),
            Column("passengers", "number", "Expected on board."),
            Column("operating_cost", "number", "Dollars.", unit="dollars"),
            Column("seat_value", "number", "Dollars that one more seat would earn."),
        ),
    ),
    Table(
        "changes",
        "Each flight before and after, if there is a timetable today. Times are local.",
        (
            Column("flight_id", "text", "As in `flights`; blank if cancelled.", blanks=True),
            Column("flight_id_today", "text", "As in the input; blank if added.", blanks=True),
            Column("flight_number", "text", "The same before and after."),
            *_ENDS,
            Column(
                "change",
                "text",
                "From today's timetable as modelled.",
                choices=("none", "time", "fleet", "time and fleet", "added", "cancelled"),
            ),
            Column("departure_scheduled", "datetime", "As in the input.", blanks=True),
            Column("departure_today", "datetime", "That, rounded to a period.", blanks=True),
            Column("departure", "datetime", "In the plan.", blanks=True),
            Column("moved_minutes", "number", "From the scheduled time, if it moves.", blanks=True),
            Column("aircraft_type_scheduled", "text", "The fleet in the input.", blanks=True),
            Column("aircraft_type_today", "text", "That, once balanced.", blanks=True),
            Column("aircraft_type", "text", "The fleet in the plan.", blanks=True),
        ),
        required=False,
    ),
    Table(
        "rotations",
        "The first day's flights in closed loops. A loop of n days keeps n aircraft busy.",
        (
            Column("rotation", "integer", "The loop."),
            Column("leg", "integer", "The flight's place in it, from 1."),
            Column("flight_id", "text", "As in `flights`."),
            _FLEET,
            Column("ground_minutes", "integer", "From its arrival until the next leg leaves."),
        ),
    ),
    Table(
        "itineraries",
        "The first day's passengers. Itineraries that nobody takes are left out.",
        (
            *_ENDS,
            Column("first_flight", "text", "A `flight_id`."),
            Column("second_flight", "text", "Blank for a nonstop.", blanks=True),
            *_BUYERS,
            Column(
                "preferred_hour",
                "integer",
                "The local hour at which their band of preferred times begins, if there are bands.",
                required=False,
            ),
            Column("fare", "number", "Dollars.", unit="dollars"),
            Column("passengers", "number", "Expected."),
        ),
    ),
    Table(
        "comparison",
        "A day's figures for the plan, beside those of the timetables that it is measured against.",
        (
            _TIMETABLE,
            Column("profit", "number", "Dollars.", unit="dollars"),
            Column("revenue", "number", "Dollars.", unit="dollars"),
            Column("nonstop_revenue", "number", "Dollars.", unit="dollars"),
            Column("connecting_revenue", "number", "Dollars.", unit="dollars"),
            Column("operating_cost", "number", "Dollars.", unit="dollars"),
            Column("nonstop_passengers", "number", "Expected."),
            Column("connecting_passengers", "number", "Expected."),
            Column("flights_per_day", "integer", "Flights."),
            Column("aircraft_used", "integer", "Aircraft."),
            Column(
                "load_factor",
                "number",
                "Passenger-miles over seat-miles.",
                blanks=True,
                unit="fraction",
            ),
        ),
    ),
    Table(
        "connectivity",
        "What each timetable offers and carries between `hubs` and spokes, in its markets.",
        (
            _TIMETABLE,
            Column("route", "text", "As `hub-spoke` for a nonstop, or `spoke-hub-spoke`."),
            Column("itineraries", "integer", "Flights, or pairs of them that connect."),
            Column("seats", "number", "On those flights; blank for pairs.", blanks=True),
            *_SOLD,
        ),
    ),
    Table(
        "airport_revenue",
        "Each timetable's passengers by where they start.",
        (_TIMETABLE, Column("airport", "text", "Airport code."), *_SOLD),
    ),
    Table(
        "sales",
        "Each timetable's passengers by type and fare class.",
        (
            _TIMETABLE,
            *_BUYERS,
            _SOLD[0],
            Column(
                "share", "number", "Of that type's passengers on all airlines.", unit="fraction"
            ),
            _SOLD[1],
        ),
    ),
    Table(
        "dropped_flights",
        "Today's flights that were left out so that the rest can repeat daily.",
        (Column("flight_id", "text", "As in the input."), *_ENDS, _FLEET),
    ),
    Table(
        "progress",
        "Each timetable that was the best so far.",
        (
            Column("solve_seconds", "number", "When it was found, building included."),
            Column("profit", "number", "Dollars a day.", unit="dollars a day"),
        ),
    ),
    Table(
        "gain_sources",
        "Where each changed plan's gain on today comes from. It is published once for the study.",
        (
            _POINT,
            Column("source", "text", "Such as `fleets`, `times` or `connections`."),
            Column("gain", "number", "A plan's rows add up to its gain.", unit="dollars a day"),
            _GAIN,
        ),
        required=False,
    ),
    Table(
        "repricing",
        "Each changed plan, and today's timetable, under other tastes and demand. Likewise once.",
        (
            _POINT,
            Column("assumption", "text", "What differs from the study's own."),
            Column("profit_today", "number", "Dollars a day.", unit="dollars a day"),
            Column("profit", "number", "Less the cost of changes.", unit="dollars a day"),
            _GAIN,
        ),
        required=False,
    ),
)
