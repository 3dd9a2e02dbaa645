from itertools import combinations

import pytoulbar2

BAND = range(100, 180, 10)  # MHz
MASTS = {f"km{place}": place for place in (0, 2, 3, 7, 8, 9, 13, 14, 17, 20)}

model = pytoulbar2.CFN(10000)
for mast in MASTS:
    model.AddVariable(mast, [f"f{frequency}" for frequency in BAND])
for a, b in combinations(MASTS, 2):
    apart = 70 - 8 * (MASTS[b] - MASTS[a])
    model.AddFunction([a, b], [max(apart - abs(f - g), 0) for f in BAND for g in BAND])
model.AddFunction(["km0", "km20"], [0 if f - g == 30 else 10000 for f in BAND for g in BAND])
values, cost, _ = model.Solve()
print(round(cost), {mast: BAND[value] for mast, value in zip(MASTS, values, strict=False)})
