"""Formulas as an author writes them: escaping, the order of terms, shared parts, and line breaks."""
