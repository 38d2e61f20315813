"""What the stock mathematics accepts. Light enough to be imported at start-up."""

MOST_ITEMS = 100_000
MOST_SYSTEMS = MOST_PER_SYSTEM = MOST_PIPELINE = 1_000_000
MOST_QUANTITY = 1_000_000_000
LEAST_COST, MOST_COST, MOST_BUDGET = 1e-6, 1e18, 1e24
#: Stock levels weighed, over all the items. It bounds the memory.
MOST_LEVELS = 5_000_000
MOST_BASES = 50
MOST_YEARS = 100
#: Depot levels x bases x base levels: for one item, which bounds the memory, and for all, which bounds the time.
MOST_ITEM_WORK, MOST_WORK = 4_000_000, 200_000_000
