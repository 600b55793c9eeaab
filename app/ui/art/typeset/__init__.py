"""From text in any script to runs of one font and one direction, in the order they are seen."""
