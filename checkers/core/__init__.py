"""What every check is built from: `Checker`, the run's facts, and the pass over the records."""
