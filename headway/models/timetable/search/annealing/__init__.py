"""The default method anneals on seat prices, in turn with MILPs that choose the fleets."""
