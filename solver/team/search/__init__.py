"""Who does which visit, and in which order: annealing on a quick estimate of the cost."""
