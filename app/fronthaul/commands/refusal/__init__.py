"""Why there is no schedule, or no room for an antenna, and what would change that."""
