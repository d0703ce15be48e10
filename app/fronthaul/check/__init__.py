"""The independent check. It works every time out afresh from the request, on the original ports.

It shares no logic with the timing, the contention model, the solvers or the gate builder, so
that a fault in one of them cannot hide here too. A test holds it to that.
"""
