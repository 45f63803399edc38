"""What searches, sweeps and bundles share in order to make many runs."""
