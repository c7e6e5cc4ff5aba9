"""The Load window. Begin with `panel`, which shows the `chart` of utilisation and opens the `staffing_dialog`."""
