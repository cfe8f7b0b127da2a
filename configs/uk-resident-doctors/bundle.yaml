format: 1
name: Resident doctors
period: {first: 2027-02-01, last: 2027-02-28}
files: [contract.rules, ward.rules]
solver: {time_limit: 10}
