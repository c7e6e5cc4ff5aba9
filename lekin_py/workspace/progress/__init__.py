"""Answering for what should have happened. `review` lists that and takes the answers; `answers` reads what is typed."""
