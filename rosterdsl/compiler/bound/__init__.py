"""From a measure, its windows and a bound to machines, ranges and findings."""
