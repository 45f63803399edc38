"""What every check is built from.

Read `checker` first, then `run` (the facts that all checkers share) and `loop` (the order of the
hooks). The rest are tools: for `outputs`, the `truth` about `graphs`, `loads`, and tail `bounds`.
"""
