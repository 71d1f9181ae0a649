"""Each fleet's cost on each segment is estimated from distance and seats."""

from headway.models.common.arrays import Floats
from headway.models.common.flight_costs import flight_costs
from headway.models.timetable.network import Network


def operating_costs(network: Network, reduction: float = 0) -> Floats:
    """Return dollars a flight, by segment and fleet, less a fraction `reduction`."""
    return (1 - reduction) * flight_costs(network.segment_miles[:, None], network.seats)
