"""Local search for bursts that may overlap, each taking a share of its ports. Start at search.py."""
