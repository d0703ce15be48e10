"""Chain search, which fills one link. Start at search.py."""
