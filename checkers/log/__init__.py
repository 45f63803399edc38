"""Reading a round log. It refuses an ill-formed log, and leaves the model's rules to the checks.

Start with `records`, which has all that a checker sees. `reader` hands those out: it takes the
lines from `lines`, and decodes them with `decoding`. `limits` bounds what a log may cost.
"""
