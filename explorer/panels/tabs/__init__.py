"""The app's tabs. Each also works alone in a notebook cell."""
