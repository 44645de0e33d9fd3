"""Lightening a design. Each method is a module whose `search` offers candidates to a ledger."""
