format: 1
period: {first: 2027-03-01, last: 2027-03-07}
files: [centre.rules]
tables:
  cover: demand.csv
