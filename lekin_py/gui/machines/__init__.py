"""The Machines window: workcenters, changeovers, calendars, crews and the settings of the shop."""
