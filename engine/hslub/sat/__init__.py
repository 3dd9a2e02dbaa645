"""The SAT side: the only place that imports python-sat."""
