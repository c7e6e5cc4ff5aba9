"""Files as bytes and text, whatever their format.

`contents` reads them, and `signatures` tells their kind. `safe_save` writes every file that a user keeps, and
`access_rights` keeps who may use it.
"""
