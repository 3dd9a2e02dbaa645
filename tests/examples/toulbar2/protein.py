from itertools import pairwise

import numpy as np
import pytoulbar2

ACIDS, LENGTH, rng = list("ACDEFGHIKLMNPQRSTVWY"), 8, np.random.default_rng(7)

model = pytoulbar2.CFN(1000, resolution=3)
for site in range(LENGTH):
    model.AddVariable(f"site{site}", ACIDS)
    model.AddFunction([site], rng.normal(0, 2, 20).round(3).tolist())
    for other in range(max(site - 3, 0), site):
        model.AddFunction([other, site], rng.normal(0, 0.5, 400).round(3).tolist())
model.Solve(allSolutions=5, diversityBound=3)
for (cost, values), (following, _) in pairwise([*model.GetSolutions(), (np.inf, [])]):
    if following >= cost:  # the others were met on the way
        print(f"{cost:.3f}", "".join(ACIDS[value] for value in values[:LENGTH]))
