"""The checks that every log gets, whatever its protocol.

`integrity` checks the order of events and the halting, and `capacity` the limits, with the caveats
of `allowances`. `provenance` checks that no node says more than it can know. It rests on four
views, best read in this order: `holdings`, `causality`, `kinds` and `walks`.
"""
