"""Complete search on any network. Start at search.py."""
