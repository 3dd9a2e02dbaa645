"""Nine courses in five slots and two rooms, with as few students torn between two as can be."""

import hslub

SLOTS = ["8am", "10am", "12pm", "2pm", "4pm"]
TEACHERS = [["algebra", "logic", "sets"], ["optics", "waves", "heat"], ["latin", "greek", "verse"]]
SHARED = {
    ("algebra", "optics"): 9,
    ("logic", "latin"): 4,
    ("sets", "waves"): 6,
    ("heat", "greek"): 2,
}
COURSES = [course for own in TEACHERS for course in own]

model = hslub.ProblemBuilder("timetable")
for course in COURSES:
    model.add_variable(course, SLOTS)
    model.add_function([course], lambda slot: {"8am": 3, "4pm": 1}.get(slot, 0), name="odd hours")
for own in TEACHERS:
    model.add_all_different(own, name="one teacher")
for slot in SLOTS:
    model.add_count(COURSES, slot, "<=", 2, name="two rooms")
for pair, students in SHARED.items():
    model.add_all_different(pair, penalty=students, name="clashes")
result = hslub.solve(model.build())
print(result.cost, result.assignment)
