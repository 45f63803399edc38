"""The check of each problem's answer."""
