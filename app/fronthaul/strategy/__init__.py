"""Which method runs on which group, in what order and for how long."""
