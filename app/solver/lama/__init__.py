"""The paper's baseline: levels as PDDL, solved by Fast Downward."""
