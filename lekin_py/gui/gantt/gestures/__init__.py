"""What the mouse does on the chart."""
