format: 1

name: Ward 7

period: {first: '2027-02-01', last: '2027-02-28'}

timezone: Europe/Oslo

shifts:
- name: Early
  times: 06:30-14:30
  values: {load: 2}
- name: Late
  times: 14:30-22:00
  values: {load: 2}
- name: Night
  times: 21:45-06:45
  paid: 8h30m
  values: {load: 3}
- name: Course
  times: 09:00-15:00
  reserved: true
  covers: false
  values: {load: 1}
- name: 'off'
  times: 16:00-24:00
  values: {load: -1}

doubles:
- {first: Early, second: Late}

skills: [Registered, Lead, Assistant]

substitutes:
- {skill: Registered, post: Assistant, cost: 5}

shift_sets:
- name: Daytime
  members: [Early, Late]
- name: Clinical
  members: [Daytime, Night]

date_sets:
- name: Holidays
  dates: ['2027-02-15', 2027-02-22..2027-02-23]
- name: Workdays
  dates: {include: Mon..Fri, exclude: Holidays}
- name: Sun
  dates: []

groups:
- name: Seniors
  members: [Ana, Bo]

patterns:
- name: quick_return
  entries:
  - Late
  - {entry: Early, dates: Workdays}

attributes:
- {entity: on_stretch, name: nights, initialise: 1 if shift is Night else 0, accumulate: nights + (1 if
    shift is Night else 0)}
- {entity: work_stretch, name: debt, initialise: 'max(0, on_stretch.nights - off_stretch.days)'}
- {entity: roster_line, name: debt, initialise: work_stretch.debt, accumulate: debt + work_stretch.debt,
  dominance: lower}
- {entity: day, name: hours, initialise: 0, accumulate: 'min(3, hours + 1) if day on (Sat..Sun, Holidays)
    and not shift is (Late or Night) else 0'}

staff:
- name: Ana
  contract: FullTime
  skills: [Registered, Lead]
- name: Bo
  contract: FullTime
  skills: [Registered, Lead]
- name: Zoë O'Neill
  contract: FullTime
  values: {target: 120h, share: 80}
- name: '007'
  contract: PartTime
  skills: [Assistant]
- name: 'NO'
  contract: PartTime
  skills: [Assistant]
- name: हिन्दी
  contract: PartTime
  skills: [Assistant]
- name: Cy
  skills: [Assistant]
  values: {share: 50}

contracts:
- name: FullTime
  values: {target: 150h, share: 100}
  rules:
  - {weekend: Fri..Sun, whole: true}
  - measure: {type: run, of: work}
    bound: {at_most: 5}
    name: stretch
  - measure: {type: run, of: Clinical, each: true}
    closed: true
    bound: {at_least: 2, at_most: 3}
    cost: {weight: 10, shape: flat}
  - measure: {type: longest_run, of: 'off'}
    scope: week
    bound: {at_least: 2}
    cost: {weight: 3, shape: squared}
  - measure: {type: count, of: Night, dates: Sat..Sun}
    scope: {weeks: 2}
    bound: {at_least: 2, at_most: 3, or_none: true}
    cost: 4
  - measure: {type: count, of: Daytime, each: true}
    scope: month
    bound: {at_most: 12}
  - measure:
      type: count
      of:
        all_of:
        - work
        - {not: Night}
    scope: to_date
    bound: {at_most: 200}
  - measure: {type: kinds, of: work}
    scope: stretch
    bound: {at_most: 2}
    cost: 1
  - measure: {type: hours}
    bound: {at_least: person.target - 8h, at_most: person.target + 8h}
    cost: {weight: 1, per: 1m}
  - measure: {type: hours, of: Night, dates: Sun}
    scope: {days: 14}
    bound: {at_most: 20h}
    cost: {weight: 2, per: 15m}
  - measure: {type: rest}
    bound: {at_least: 11h}
  - measure: {type: rest, after: Night, last: true}
    bound: {at_least: 48h}
    cost: 5
  - measure: {type: longest_rest}
    scope: {days: 7}
    bound: {at_least: 35h}
    cost: 5
  - measure: {type: weekend_count}
    bound: {at_most: 2}
    cost: 30
  - measure: {type: weekend_run}
    bound: {exactly: 1}
    cost: 30
  - measure: {type: matches, of: quick_return}
    scope: week
    bound: {at_most: 1}
  - forbid: [Night, Daytime]
  - avoid:
    - {entry: 'off', dates: Fri}
    - work
    - not:
        any_of: ['off', leave]
    cost: 3
    name: long weekend
- name: PartTime
  values: {share: 50}
  rules:
  - measure: {type: count, of: work}
    scope: weekend
    bound: {at_most: 1}

blocks:
- people: [everyone]
  rules:
  - measure: {type: attribute, entity: roster_line, name: debt}
    bound: {at_most: 2}
    cost: 15
  - measure: {type: attribute, entity: day, name: hours}
    scope: end
    bound: {at_most: 2}
    cost: 1
- people: [Ana]
  rules:
  - exception: stretch
    bound: {at_most: 4}
    cost: 7
  - {exception: long weekend}
  - carry:
      type: count
      of:
        all_of:
        - work
        - {not: Night}
    amount: 12
  - {leave: 2027-02-08..2027-02-12, paid: 7h30m}
  - {absent: '09:00-12:00', dates: Wed, cost: 9}
  - prefer: {entry: 'off', dates: '2027-02-17'}
    cost: 5
- people: [Bo, 'NO']
  rules:
  - require: {entry: Course, dates: '2027-02-03'}

team_rules:
- cover: Early
  dates: Workdays
  bound: {at_least: 1, at_most: 2}
  cost: 100
  name: earlies
- cover: Daytime
  each: true
  by: [Registered]
  bound: {at_most: 2}
- cover: {shift: Late, post: Assistant}
  bound: {at_least: 1}
  cost: 50
- cover_times: 10:00-14:00
  dates: Mon
  bound: {at_least: 1}
- apart: [Ana, Bo]
  when: {entry: Night, dates: Sat..Sun}
- together: [Zoë O'Neill]
  companions: [Seniors]
  when: Night
  both_ways: true
  cost: 2
- spread: {type: count, of: Night}
  scope: to_date
  among: [FullTime]
  relative_to: person.share
  bound: {at_most: 1}
  cost: 20

history:
- person: Ana
  days:
  - 'off'
  - - Early
    - {shift: Late, post: Lead}
  - {shift: 'off'}
  - Night
