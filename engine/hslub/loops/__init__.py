"""The loops that solver threads run, one technique per module."""
