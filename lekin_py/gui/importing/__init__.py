"""The dialog that turns a spreadsheet into a shop, or updates the open one. Begin with `dialog`; `commands` opens it.

`reader` reads in the background and `memory` remembers choices. The other modules are the dialog's parts, of which
`review` lists the changes of an update.
"""
