"""A quick weighted A* for levels of a few boxes, like Boxoban's."""
