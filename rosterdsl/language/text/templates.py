"""The words of the sentences that explain rules, by the name of each class of the model.

A template names the fields that it speaks of, and a part in brackets is left out if a field in it is not
given. The first template that fits is used. With none that names all the fields given, the rule or its part
is quoted as written, so that a new form is never explained wrongly.
"""

_EACH = "[{each}, taking each shift in turn,]"
TEMPLATES = {
    "Run": [f"the number of days in each unbroken run of {{entry:many}}{_EACH}[, counting only {{on}},]"],
    "LongestRun": ["the number of days in the longest run of {entry:many}"],
    "Count": [f"the number of {{entry:many}}[ on {{on}}]{_EACH}"],
    "Kinds": ["the number of different kinds of {entry:many}"],
    "Hours": [
        "the time at work {between}[ in {entry:many}][ on {on}]",
        "the paid time[ of {entry:many}][ on {on}]",
    ],
    "Rest": [
        "the rest before {before}[, after {after}]",
        "the rest after a run of {at_least} or more {after:many}[{last}]",
        "the rest after a run of {after:many}{last}",
        "the rest between {after} and the next shift",
        "the rest between one day's last shift and the next shift",
        "{between_all_shifts}the rest between any two shifts",
    ],
    "LongestRest": ["the longest unbroken rest"],
    "WeekendCount": ["the number of weekends with a shift"],
    "WeekendRun": ["the number of weekends {kind:word} in a row"],
    "RunCount": ["the number of runs of {side:word} {length} {entry:many}"],
    "RestCount": ["the number of rests {side:word} {length:time}"],
    "Matches": ["the number of times that the pattern “{pattern}” occurs"],
    "Breaches": ["the amount by which the rules called “{rule}” are broken"],
    "AttributeValue": ["the attribute “{name}” of each {entity:word}"],
    "Share": ["{percent:share}{of}", "{percent}% of those who work it"],
    "DatedEntry": ["{entry}[ on {on}]"],
    "Limit": [
        "{measure}[ {scope}] MUST be {bound}[{pro_rata:rata}][. {closed:edges}]"
        "[{uncut}. A rest that reaches into those days counts in full]"
    ],
    "Avoid": ["there MUST never be {entries:sequence}"],
    "Prefer": ["there MUST be {wanted:daily}[, and each such day that is free is paid {paid:time}]"],
    "Needs": ["{each} MUST be repaid by {needs} within {within} days, and each time by a day of its own"],
    "Leave": ["there is leave on {on}: no shift[, and {paid:time} a day count as paid time]"],
    "Absent": ["no shift MAY overlap the time {times} on {on}[, and {paid:time} a day count as paid time]"],
    "Available": ["work is possible for {what}[ on {on}], and only where such a rule allows it"],
    "Weekend": [
        "a weekend lasts from {first:day} to {last:day}[{whole}, and none counts that the period cuts]"
    ],
    "Except": [
        "the rule “{rule}” is changed to ask for {bound}[, at a {cost:written}]",
        "the rule “{rule}” is changed to have a {cost:written}",
        "the rule “{rule}” is lifted",
    ],
    "Carry": ["on the eve of the period, {measure}[{per_year} in the year so far] stands at {amount}"],
    "Cover": [
        f"the number of people[ among {{by:list}}] {{what:staffed}}{_EACH} MUST be {{bound}} on {{on:every}}"
        "[{instead}, in place of other such cover]"
    ],
    "Apart": ["no two of {people:list} MAY share a shift[, where that is {when}]"],
    "Together": [
        "whenever one of {people:list} works[ {when}], one of {companions:list} MUST have the same shift"
        "[{both_ways}, and the other way round]"
    ],
    "Spread": [
        "among {among:list}, the gap between the most and the least in {measure}[ {scope}] MUST be {bound}"
        "[{pro_rata:rata}][, once each is scaled by {relative_to}]"
    ],
    "Total": [
        "{measure}[ {scope}], as an average over {among:list},{average} MUST be {bound}",
        "{measure}[ {scope}], added up over {among:list}, MUST be {bound}",
    ],
    "SharedShifts": ["the number of shifts that any two of {among:list} work together MUST be {bound}"],
}
SCOPES = {
    **{unit: f"in each {unit}" for unit in ("day", "week", "weekend", "month", "year")},
    "stretch": "in each unbroken stretch of work",
    "to_date": "over the period and what is carried into it",
    "end": "on the last day",
}
DAY_KINDS = {
    "work": ("a shift", "shifts"),
    "off": ("a day off", "days off"),
    "leave": ("a day of leave", "days of leave"),
    "any": ("any day", "days"),
}
