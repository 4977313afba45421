"""What every tab is built on: its life cycle, background work and display in a notebook."""
