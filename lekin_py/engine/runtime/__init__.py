"""What the methods need from the computer. Nothing here knows about scheduling.

`compiling` turns kernels into machine code and keeps it in a cache, `processes` starts and ends child processes, and
`memory` sets up the garbage collector for large shops.
"""
