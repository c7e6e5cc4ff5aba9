"""All that is painted on the chart. Begin with `layers`."""
