"""The charts of an answer under doubt."""
