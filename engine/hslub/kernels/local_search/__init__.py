"""Looking for good solutions, without proving anything."""
