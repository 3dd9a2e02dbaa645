"""Our own oracle, by lazy clause generation. It takes rows and integers as they are."""
