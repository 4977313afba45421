"""The picture and the charts of a budget's picks."""
