"""What each algorithm adds to the checks of its blocks."""
