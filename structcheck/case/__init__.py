"""From the text of a case file to validated tables, with units resolved."""
