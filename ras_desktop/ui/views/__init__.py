"""Pictures of a day and its plan. They show what they are given and report what the planner does."""
