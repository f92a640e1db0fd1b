"""Items and which are better than which: graphs, tables of points, and their names."""
