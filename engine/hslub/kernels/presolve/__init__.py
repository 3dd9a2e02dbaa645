"""Building a network, and making it smaller."""
