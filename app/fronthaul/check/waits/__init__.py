"""The check of waits. It takes each slot's `wait_ns` as a claim, and proves it given the claims upstream.

If all of them pass, all hold: the first frame to break one would have met only frames that had kept theirs.
The search for bounds maximises over cells, by their corners. This refutes, by cutting planes.
"""
