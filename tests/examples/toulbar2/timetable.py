import pytoulbar2

SLOTS = ["8am", "10am", "12pm", "2pm", "4pm"]
TEACHERS = [["algebra", "logic", "sets"], ["optics", "waves", "heat"], ["latin", "greek", "verse"]]
SHARED = {
    ("algebra", "optics"): 9,
    ("logic", "latin"): 4,
    ("sets", "waves"): 6,
    ("heat", "greek"): 2,
}
COURSES = [course for own in TEACHERS for course in own]

model = pytoulbar2.CFN(1000)
for course in COURSES:
    model.AddVariable(course, ["at" + slot for slot in SLOTS])
    model.AddFunction([course], [{"8am": 3, "4pm": 1}.get(slot, 0) for slot in SLOTS])
for own in TEACHERS:
    model.AddAllDifferent(own)
for slot in range(len(SLOTS)):
    model.AddGeneralizedLinearConstraint([(course, slot, 1) for course in COURSES], "<=", 2)
for pair, students in SHARED.items():
    model.AddFunction(list(pair), [students * (a == b) for a in SLOTS for b in SLOTS])
values, cost, _ = model.Solve()
print(round(cost), {course: SLOTS[value] for course, value in zip(COURSES, values, strict=False)})
