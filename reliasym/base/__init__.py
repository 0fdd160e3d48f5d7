"""What every layer shares: errors, size limits, progress bars and the display protocol."""
