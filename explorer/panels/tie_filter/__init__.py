"""The header's "What counts as a tie": one filter for all tabs."""
