format: 1
name: Clinic
period: {first: 2027-03-01, last: 2027-03-07}
files: [standing.rules]
tables:
  staff: staff.csv
  cover: cover.csv
  requests: [requests.csv]
  history: history.csv
solver: {time_limit: 2.5, work_limit: 1000, threads: 1, seed: 7, pricer: nested}
