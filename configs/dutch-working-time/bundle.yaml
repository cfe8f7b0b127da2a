format: 1
name: Verpleegafdeling
period: {first: 2027-01-31, last: 2027-02-27}
files: [arbeidstijdenwet.rules, ward.rules]
solver: {time_limit: 10}
