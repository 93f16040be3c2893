"""One carer's route as a queue: phase-type legs, their exact waiting times, and the best gaps."""
