"""The checks of the broadcast clique."""
