"""Does nothing: the kernels are compiled when the package is built. Released scripts run it."""
