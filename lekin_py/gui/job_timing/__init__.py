"""The Job timing window, which tells why a job ends when it does. All of it is in `panel`."""
