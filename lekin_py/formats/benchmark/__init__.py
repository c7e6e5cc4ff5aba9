"""The benchmark formats of the literature: `.jsp`, `.fjs` and `.fajsp`."""
