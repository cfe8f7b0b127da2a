# A general medical ward of 20 people. This file and the tables change every period; ward.rules does not.
format: 1

name: Ward 7
period: {first: '2027-03-01', last: '2027-03-28'}

files: [ward.rules, march.rules]

tables:
  staff: staff.csv
  cover: cover.csv
  requests: requests.csv
  history: history.csv

solver:
  time_limit: 60
