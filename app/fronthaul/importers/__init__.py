"""Topology files of other programs, turned into `links` and `nodes`. Nothing in a file is fetched or logged."""
