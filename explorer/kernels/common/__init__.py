"""What the other kernels share: the adjacency rows, small data structures, and compiling."""
