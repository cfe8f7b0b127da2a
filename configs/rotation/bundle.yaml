# A control room that works a rotation. It has no dates: `rosterdsl unroll` gives it some.
format: 1
files: [control-room.rules]
