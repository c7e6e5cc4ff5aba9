"""External programs, run by LEKIN's protocol."""
