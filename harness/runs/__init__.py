"""One audited run, and what it needs before and after the simulation."""
