"""The largest log that the reader accepts ("Limits" in docs/reference/log-format.md)."""

NODES = 2**16
EDGES = 2**22
NODES_TIMES_WEIGHT = 2**44  # so that sums of a few distances are exact in float64
NODES_TIMES_TOKENS = 2**34  # the bits that record who holds which token
TOKENS = 2**23
NESTING = 32
LINE_BYTES = 2**28
LINE_VALUES = 2**23  # and VALUES_PER_BYTE more for each byte of the file up to there
VALUES_PER_BYTE = 2**8
LINE_LISTS = 2**22  # and two more for each text, as in a message, and one for BYTES_PER_LIST bytes
BYTES_PER_LIST = 16
TOTAL_BYTES = 2**34
COMPRESSION = 2**12  # the most that a log of more than LINE_BYTES may have shrunk
