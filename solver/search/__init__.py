"""The algorithms that choose one carer's tour. Each is a function that takes a `Run`."""
