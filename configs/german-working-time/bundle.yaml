format: 1
name: Pflegeheim
period: {first: 2027-04-26, last: 2027-05-23}
files: [arbeitszeitgesetz.rules, ward.rules]
solver: {time_limit: 10}
