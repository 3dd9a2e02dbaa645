"""Lazy clause generation: propagation over integer bounds, with clause learning."""
