"""Reads a downloaded map file, once, into a `RegionMap`."""
