"""What the reader knows by name. It is all data: `words.toml` has the words, and `systems.toml` other systems' exports.

`words` loads both, and `headers` takes a header apart with them.
"""
