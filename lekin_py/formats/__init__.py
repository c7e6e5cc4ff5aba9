"""Reading and writing files. Begin at `files`, which chooses the format of a shop.

- `shop_file/`: our own format, `*.lekin.json`.
- `tables/`: shops in spreadsheets.
- `lekin/`: LEKIN's workspaces, and its protocol for external programs.
- `benchmark/`: the formats of the literature.
- `exports/`: a schedule with its times, for other programs and for the shop floor.
- `disk/`: reading bytes and text, and saving safely, for every format.
- `places`: naming the file in an error.
"""
