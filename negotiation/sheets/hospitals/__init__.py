"""Reads a year of activity, in any of its three shapes, into sums."""
