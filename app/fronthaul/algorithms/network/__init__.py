"""The contention model, and the methods that work on it for any network. Integers only."""
