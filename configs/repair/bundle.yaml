# A published roster, and a nurse who has since fallen sick. To mend it with few changes:
#   rosterdsl solve configs/repair --from configs/repair/published.csv --freeze-until 2027-06-10
format: 1
files: [clinic.rules, sickness.rules]
solver:
  time_limit: 60
