"""Answers under doubt about the data: testing any answer, and choosing picks that hold up."""
