"""From a request's topology to the contention model, and from there to one link."""
