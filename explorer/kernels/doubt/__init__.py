"""Threshold cores in scenarios where ties are missing and needs are a little off."""
