"""The checks that every log gets, whatever its protocol.

`integrity` checks the order of events and the halting, and `capacity` the limits. `provenance`
checks that no node says more than it can know. It rests on `holdings`, `causality` and `walks`.
"""
