"""LEKIN's workspaces: `.mch`, `.job` and `.seq`."""
