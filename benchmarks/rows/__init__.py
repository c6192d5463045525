"""The rows of ``python -m benchmarks``: each is one kind of work over a range of sizes."""
