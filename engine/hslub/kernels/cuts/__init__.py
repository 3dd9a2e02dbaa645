"""Cutting planes for a dual simplex on integer columns, all derived in exact integers."""
