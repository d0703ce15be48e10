"""Weighted overlap, the local search for exclusive slots. Start at search.py."""
