"""The only place that imports highspy."""
