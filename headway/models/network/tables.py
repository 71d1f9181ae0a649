"""These are the network model's inputs and outputs."""

from dataclasses import replace

from headway.schemas.aviation import AIRCRAFT, AIRPORTS, FLIGHTS, MARKETS, TRACTS
from headway.schemas.tables import DISTINCT_ENDS, Column, Table

GASES = {"co2": "CO2", "co": "Carbon monoxide", "hc": "Hydrocarbons", "nox": "NOx"}
MODES = ("take-off", "climb", "approach", "idle")
ENDS = ["origin", "destination"]
TYPE = "aircraft_type"
PAIRING = [TYPE, "engine"]

_TYPE = Column(TYPE, "text", "As in `flights`, or the `type` in `aircraft`.")
_ENGINE = Column("engine", "text", "Engine, as in `aircraft`.")
_UNKNOWN_PAIRING = (replace(_TYPE, blanks=True), replace(_ENGINE, blanks=True))
_ENDS = tuple(Column(end, "text", "Airport code.") for end in ENDS)
_MILES = Column("miles", "number", "Great-circle distance.")
_DEMAND = Column("demand", "integer", "Passengers who wish to fly it in the period.")
_TONNES = (Column("co2_tonnes", "number", "CO2."), Column("co2e_tonnes", "number", "CO2e."))
_COST = Column("operating_cost", "number", "Estimated from distance and seats.", unit="dollars")
_CHANGE = Column(
    "change",
    "text",
    "`cut` has flights today and none in the plan, and `added` the reverse.",
    choices=("added", "more", "same", "fewer", "cut", "unserved"),
)
_FLEET = (
    Column("seats", "integer", "Seats on each.", required=False, above=0),
    Column("aircraft", "integer", "How many there are.", required=False, minimum=0),
    Column("hours_per_day", "number", "Block hours of each.", required=False, above=0, maximum=24),
    Column("range_miles", "number", "The longest leg.", required=False, above=0),
)

ENGINES = Table(
    "engines",
    "What one engine emits in each mode of the landing and take-off cycle.",
    (
        _ENGINE,
        Column("mode", "text", "Each engine needs all four.", choices=MODES),
        *(
            Column(f"{gas}_kg_per_second", "number", f"{name}.", minimum=0)
            for gas, name in GASES.items()
        ),
    ),
    key=("engine", "mode"),
)
CRUISE = Table(
    "cruise",
    "What a whole aircraft emits above 3,000 feet, on flights of several lengths.",
    (
        _TYPE,
        Column("engine_count", "integer", "Engines on the aircraft.", minimum=1, maximum=8),
        Column("minutes", "number", "Climb, cruise and descent.", above=0),
        Column("miles", "number", "Distance. A type's longest may be taken as its range.", above=0),
        *(Column(f"{gas}_kg", "number", f"{name}.", minimum=0) for gas, name in GASES.items()),
    ),
    key=(TYPE, "minutes"),
)
DEFAULT_ENGINES = Table(
    "default_engines",
    "The engine to assume where an aircraft's own is not known.",
    (_TYPE, _ENGINE),
    key=(TYPE,),
    references={TYPE: "cruise.aircraft_type", "engine": "engines.engine"},
    required=False,
)

INPUTS = (
    FLIGHTS.requiring("tail"),
    MARKETS.optional(),
    Table(
        "traffic",
        "The passengers on board each leg, whether or not they connect.",
        (
            *(Column(end, "text", "Airport code.", code="airport") for end in ENDS),
            Column("carrier", "text", "Airline code.", code="carrier"),
            Column("passengers_per_day", "number", "In this direction.", minimum=0),
        ),
        key=(*ENDS, "carrier"),
        rules=(DISTINCT_ENDS,),
        required=False,
    ),
    AIRCRAFT.optional(),
    TRACTS,
    AIRPORTS,
    ENGINES,
    CRUISE,
    DEFAULT_ENGINES,
    Table(
        "fleet",
        "Changes to the fleet that `flights` shows, or new pairings. A blank changes nothing.",
        (_TYPE, _ENGINE, *_FLEET),
        key=tuple(PAIRING),
        required=False,
    ),
)

OUTPUTS = (
    Table(
        "comparison",
        "Today's network, the one in `flights`, beside the plan, over the period.",
        (
            Column("network", "text", "Which one.", choices=("today", "plan")),
            Column("flights", "number", "Flights."),
            Column("seats", "number", "Seats on them."),
            Column("seat_miles", "number", "Seats times miles."),
            Column("passengers", "number", "For `today`, all demand among the airports."),
            *_TONNES,
            replace(_COST, blanks=True),
            Column("co2_kg_per_seat_mile", "number", "CO2."),
            Column("co2e_kg_per_seat_mile", "number", "CO2e."),
            Column(
                "accessibility_sd",
                "number",
                "Standard deviation of the airports' scores.",
                label="Spread of accessibility",
            ),
        ),
    ),
    Table(
        "frequencies",
        "The flights of each aircraft and engine pairing on each leg, over the period.",
        (
            *_ENDS,
            _TYPE,
            _ENGINE,
            Column("flights", "integer", "Flights."),
            Column("block_hours", "number", "Of them all, as are the tonnes."),
            *_TONNES,
        ),
    ),
    Table(
        "frequencies_today",
        "Today's flights of each pairing on each leg, to set beside those. An unknown aircraft "
        "has blanks.",
        (*_ENDS, *_UNKNOWN_PAIRING, Column("flights", "number", "Scaled to the period.")),
    ),
    Table(
        "legs",
        "Every leg that the plan could fly, and every leg that is flown today.",
        (
            *_ENDS,
            _MILES,
            _DEMAND,
            Column("passengers", "integer", "Passengers carried."),
            Column("flights", "integer", "Flights in the plan."),
            Column("flights_today", "number", "Today's, scaled to the period."),
            Column("seats", "integer", "Seats in the plan."),
            *_TONNES,
            _COST,
            Column("candidate", "boolean", "Whether a plan may fly it."),
            _CHANGE,
        ),
    ),
    Table(
        "airports",
        "Each airport's catchment and accessibility.",
        (
            Column("airport", "text", "Airport code."),
            Column("centrality", "number", "Hub centrality today; the highest is 1."),
            Column("population_served", "number", "Residents in its catchment."),
            Column("demand", "integer", "Passengers who wish to leave it, on legs or not."),
            Column("passengers", "integer", "Passengers who leave it in the plan."),
            Column(
                "accessibility_today", "number", "Its score; blank without demand.", blanks=True
            ),
            Column("accessibility", "number", "Its score under the plan.", blanks=True),
            Column("movements_per_day", "number", "Take-offs and landings in the plan."),
            Column("movements_per_day_today", "number", "Today's.", label="Movements a day today"),
            _CHANGE,
        ),
    ),
    Table(
        "fleet",
        "Each aircraft and engine pairing. It can be edited and given as the input `fleet`.",
        (
            _TYPE,
            _ENGINE,
            *_FLEET,
            Column("hours_used_per_day", "number", "A day, by each, in the plan."),
        ),
    ),
    Table("dropped_legs", "Legs beyond the range of every aircraft.", (*_ENDS, _MILES, _DEMAND)),
    Table(
        "emissions",
        "The inventory: each flight that was not cancelled. It is published once, even if no "
        "point has a plan. A flight of an unknown aircraft has blanks.",
        (
            Column("scenario", "text", "The swept values that change the inventory, if any do."),
            Column("flight_id", "text", "As in `flights`."),
            Column("carrier", "text", "Airline code."),
            *_ENDS,
            Column("date", "date", "The local day of departure."),
            Column("tail", "text", "Registration.", blanks=True),
            replace(_TYPE, blanks=True),
            Column("engine", "text", "The engine whose rates were used.", blanks=True),
            Column("default_engine", "boolean", "Whether that is the type's default.", blanks=True),
            Column("seats", "integer", "Seats.", blanks=True),
            _MILES,
            Column("taxi_out", "number", "Minutes.", unit="minutes"),
            Column("air_minutes", "number", "Minutes."),
            Column("taxi_in", "number", "Minutes.", unit="minutes"),
            Column("estimated_times", "boolean", "Whether any of those three was assumed."),
            Column(
                "lto_co2_kg",
                "number",
                "CO2 of the landing and take-off cycle alone.",
                blanks=True,
                label="Landing and take-off CO2",
            ),
            *(
                Column(f"{gas}_kg", "number", f"{name}.", blanks=True, label=name)
                for gas, name in GASES.items()
            ),
            Column("co2e_kg", "number", "CO2e.", blanks=True),
        ),
        required=False,
    ),
)
