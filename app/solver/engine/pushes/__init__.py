"""The paper's searches with one move of a box as an action, under the push policy."""
