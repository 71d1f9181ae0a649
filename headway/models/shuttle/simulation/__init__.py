"""What passengers would really get from the plans: a discrete-event simulation of their weeks."""
