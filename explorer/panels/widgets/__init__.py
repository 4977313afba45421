"""The controls and displays that tabs are assembled from."""
