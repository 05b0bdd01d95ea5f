"""Every number by which the search was tuned, with its reason."""

# Compiling a plan

LATER_OBJECTIVE = 1e-3
"""How much less each later objective weighs. Only the search is led by this; results compare exactly."""

HASTE = 1e-3
"""The mean End counts for this share of the finest weight: enough to break ties, and no more."""

MOST_VARIANTS = 16
"""A task gets a mode for each value of its own variables, such as its crew's size, up to so many."""

MOST_TABLE_CELLS = 4_000_000
"""Transition tables larger than this in all would take more memory than the search is worth."""

MOST_TERMS = 300_000
"""Formulas with more terms than this are too slow to score in every trial, and are left to CP-SAT."""

MOST_TRIED_TERMS = 300_000
"""Turning formulas into calendars stops after so many terms, which take some tenths of a second."""

# Decoding

MOST_POSTPONEMENTS = 400
"""A job that must not wait may have to step past every booking on its route before it fits."""

FUTILE_POSTPONEMENTS = 40
"""Once nothing else is in its way, each postponement counts as so many: only calendars can still make it fit."""

DEFERRALS = 40
"""A first schedule tries so many later tasks in place of one that meets a forbidden neighbour or an empty stock."""

LONG_LIST = 1500
"""Beyond so many nodes, looking for gaps all the way back costs more than it finds."""

LEAST_LOOKBACK = 150

# Annealing

HEAT = 0.25
"""The first temperature, as a share of a small move for the worse."""

STEEPEST = 0.5
"""For the makespan, a small move for the worse is at most this share of a mean duration. Weekends make it seem more."""

COOLING = 0.15
"""The last temperature, as a share of the first."""

SHORT_LIST = 300
"""On a shorter list there is time to cool until even the least move for the worse is rare."""

SWEEP_TRIALS = 80
"""About so many trials are made in one sweep of the cursor along the list."""

STRETCH = 24
"""A trial is compared with the current schedule after each so many nodes."""

WINDOW = 120
WINDOW_GROWTH = 0.15
"""A rolling window has so many nodes if each gets 2 ms of search, and grows by this power of the time."""

WINDOW_HEAT = 0.08
"""The temperature in a window, as a share of what a slot of delay to all the rest would cost."""

FRAMED_EACH_SECOND = 30_000
"""The nodes that may be placed for moving the window on, which is about a twentieth of the time."""

FIRST_PASS = 0.2
"""The share of the time for a quick pass, which brings work near its place. A window can only move it a little."""

FRONT_LOADING = 1.1
"""A window's place is this power of the time spent."""

LEAST_PRESSURE = 3
"""A window only pays where a delay costs at many places: at least so many times what it costs at one."""

LEEWAY = 1.0
"""A trial may be behind by at least so many temperatures, and now and then by many more, as it may catch up."""

MOST_EFFORT = 3
"""A trial that goes round its loops so many times more than is usual is unlikely to come out well."""

MANY_JOBS = 60
"""Among more jobs there is no time for finer moves, and they would only break the jobs up."""

JOB_MOVES = 40
MODE_MOVES = 30
WAIT_MOVES = 50
VALUE_MOVES = 5
"""Percentages of the trials, where each kind of move applies."""

# Ruin and recreate

MOST_JOBS_RUINED = 3
"""With more, the last to be put back hardly ever find a place as good as they had."""

JOB_HEAT = 0.4
JOB_COOLING = 0.2
"""The first temperature for whole jobs, as a share of a mean duration; and the last, as a share of the first."""

ROUTE_HEAT = 1.0
ROUTE_COOLING = 0.02
"""Likewise for routes, as a share of what a task adds on average."""

MEAN_RUINED = 10
LONGEST_STRING = 10
BLINKS = 100
"""So many tasks are taken out on average, in strings of up to so many; and one place in so many is overlooked."""

GROUP_RUINS = 10
"""One time in so many whole runs of a group are taken out, since moving a part of one only adds changeovers."""

# Tabu search

POLISHING_SHARE = 0.15
"""Of a round, for a second search that sees what the first does not: single operations, or later objectives."""

TENURE = 6
TENURE_WITH_CHANGEOVERS = 14
"""A reversed pair stays forbidden for one to two times so many iterations. Changeovers give more ways to go round."""

TABU_PATIENCE = 40_000
"""After so many iterations without a gain it starts again near its best."""

# Genetic search

GENERATIONS_WITHOUT_GAIN = 250
"""After so many a population counts as stale."""

FIRST_POPULATION = 30
LARGEST_POPULATION = 400
"""It doubles each time that it goes stale, so that a short run converges and a long one goes on looking."""
