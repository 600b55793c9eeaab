"""The solvers, behind one door: solve()."""
