"""The picture and the charts of (k,r)-cores."""
