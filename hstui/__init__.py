"""The hstui application: command line, run folders and dashboard. Not a public API."""
