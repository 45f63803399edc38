"""What every check is built from.

Read `checker` first, then `run` (the facts that all checkers share) and `loop` (the order of the
hooks). `outputs` parses outputs, `truth` and `graphs` give true distances, `loads` counts messages.
"""
