"""The shop file, `*.lekin.json`. Begin at `document`, which reads and writes it.

`json_text` parses and lays out the text, `conversion` turns it into the model's types, and `schema` describes it.
`scenarios` stores the shops that logged schedules are kept with.
`table_link` is its way to the table that its orders come from.
"""
