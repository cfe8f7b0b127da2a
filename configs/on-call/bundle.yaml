# A doctors' on-call rota whose nights, weekends and holidays are shared out by contract size.
format: 1
files: [rota.rules]
solver:
  time_limit: 60
