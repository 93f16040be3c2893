"""Letters to clients: what each is told, in which words, and on what paper."""
