"""The functions that the rows of the key table name. Each is given the reviewer's controls.

The settings read that table, so these modules import screens and slow libraries only when called.
"""
