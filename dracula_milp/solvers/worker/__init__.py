"""The process in which solvers run: started afresh, never forked, and kept for the next solve."""
