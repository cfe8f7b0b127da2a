"""Attributes that authors define, and the expressions that give their values.

Entities. A line, history included, is cut into on-stretches and off-stretches, and each work-stretch is
an on-stretch with the off-stretch after it. Days off before the first shift make a work-stretch with an
empty on-stretch, and work up to the period's end makes one with an empty off-stretch. Every attribute of
an empty stretch is 0 or false (`exists` too), except that it is `at_start` or `at_end`. An empty stretch
is not bounded itself.

Growth. An on-stretch grows by a shift (twice on a day with a double), an off-stretch by a day, and the
roster line by a work-stretch. `initialise` gives the value after the first piece and `accumulate` after
each later one; without `accumulate` the first value stays. In `accumulate` the attribute's own name is
its value so far. Other attributes of the entity have already grown; `previous.NAME` reads one before that.

Days. A `day` attribute is worked out on every day, with `shift` standing for all that is worked on it.
If its `initialise` reads only numbers and `person` values, that is the value before the first day, and
`accumulate` runs on the first day too. Otherwise it is the first day's value. Without `accumulate` it is
worked out afresh each day.

What can be read. `person.NAME` everywhere. Attributes of `shift`: the shift and the day's built-ins. Of
`day` and `on_stretch`: `shift` and `day`. Of `off_stretch`: `day`. Of `work_stretch` and `roster_line`:
the work-stretch and its two stretches. built_ins.py lists the built-in attributes.

Bounds. A bound holds for each finished entity, and for a `day` attribute on every day or `at end`. As with
runs, a stretch that touches the first known day or the period's end is exempt from the minimum unless the
rule is `closed`. A bound written in time (`36h`) is charged by the started hour. What the history has made
unavoidable is not charged. `carry` replaces a `day` or `roster_line` value on the eve of the period; a
work-stretch that is still open then is added to it when it ends.
"""
