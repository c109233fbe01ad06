"""Speed and memory, each beside a peer or a baseline. `make bench` runs them; docs/performance.md has the figures."""
