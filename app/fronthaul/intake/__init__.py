"""From the bytes that a user sends to a valid request, or to an error that names every fault."""
