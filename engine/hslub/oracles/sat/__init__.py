"""The only place that imports python-sat."""
