"""An aircraft type can be kept to the airports that it serves today.

The data has no runways, gates or approvals for flying over water, so today's use stands for them.
"""

import numpy as np

from headway.models.common.arrays import Flags
from headway.models.network.features.instance import Instance
from headway.models.network.tables import ENDS, PAIRING, TYPE


def between_own_airports(instance: Instance) -> Flags:
    """Say, by leg and pairing, whether `keep_type_airports` lets the pairing fly the leg.

    A type that flies nothing today may go anywhere. So that every leg can be flown, any type may
    fly a leg that would be left with none in range, or a route that only unknown aircraft fly.
    """
    legs, fleet, today = instance.legs, instance.fleet, instance.frequencies_today
    allowed = np.ones((len(legs), len(fleet)), dtype=bool)
    for kind, flown in today.groupby(TYPE):
        is_served = legs[ENDS].isin({*flown["origin"], *flown["destination"]}).all(axis="columns")
        allowed[:, (fleet[TYPE] == kind).to_numpy()] = is_served.to_numpy()[:, None]
    in_range = legs[["miles"]].to_numpy() <= fleet["range_miles"].to_numpy()
    known = legs[ENDS].reset_index(names="leg").merge(today).merge(fleet[PAIRING])
    route = np.arange(len(legs)) // 2
    is_flown = np.isin(route, route[legs["flights_today"] > 0])
    is_unknown = is_flown & ~np.isin(route, known["leg"] // 2)
    allowed[is_unknown | ~(allowed & in_range).any(axis=1)] = True
    return allowed
