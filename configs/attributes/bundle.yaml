# Rules that the language has no words for, written as attributes. See `rosterdsl explain configs/attributes`.
format: 1
files: [control-room.rules]
solver:
  time_limit: 60
