"""Transit schedules under ride-hailing competition and road congestion."""
