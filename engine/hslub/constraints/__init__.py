"""Global constraints. All that the engine knows of one kind is in its folder.

The engine looks for these modules in each folder, and imports them when it first needs them:

- `function.py` has `KEYWORDS`: its definition as a `Function`, and its parameters in files.
- `arguments.py` checks what a `ProblemBuilder` is given for it, where that takes some work.
- `native.py` has `NATIVES`, if the network holds the constraint whole, for a propagator.
- `detection.py` has `detected(network)`, which adds those that a model only spells out.
- `technique.py` has a `TECHNIQUE` that is made for it.
"""
