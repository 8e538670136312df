"""Names a table's columns, types their cells, and joins the rows of several files by id."""
