"""What the page draws, as JSON. Costs are text, as JavaScript would round a large one."""
