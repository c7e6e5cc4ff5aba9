"""The dialog that turns a spreadsheet into a shop. Begin with `dialog`; `commands` opens it.

`reader` reads in the background and `memory` remembers choices. The other modules are the dialog's parts.
"""
