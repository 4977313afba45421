"""Edge tables read straight from their bytes."""
