"""Large tables and automata, as layered graphs in which the values taken must spell a path."""
