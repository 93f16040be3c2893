"""Which sheet is which, where its headings are, and what each column means."""
