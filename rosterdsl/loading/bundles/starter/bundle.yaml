# What changes from one period to the next. Try `rosterdsl check .` and `rosterdsl solve .` here.
format: 1

name: My ward
period: {first: '2027-03-01', last: '2027-03-14'}

# Rule files, read in this order.
files: [ward.rules]

# Tables, as CSV or in a workbook. `rosterdsl next` writes the bundle of the next period.
tables:
  staff: staff.csv
  cover: cover.csv
  requests: requests.csv

# The command line overrides these.
solver:
  time_limit: 60
