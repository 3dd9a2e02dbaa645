"""One solve from start to end: options, commands, events, result and checkpoint."""
