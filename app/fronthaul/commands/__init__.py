"""One module for each route. Each takes a document and returns the answer, whatever front it came through."""
