# An intensive care unit on 12-hour shifts, where who is on matters as much as how many.
format: 1
files: [unit.rules]
solver:
  time_limit: 60
