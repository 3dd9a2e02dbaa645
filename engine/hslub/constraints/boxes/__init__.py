"""Rectangles that may not overlap."""
