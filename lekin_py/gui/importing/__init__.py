"""The dialog that turns a spreadsheet into a shop."""
