description: What the visits of each year cost.
