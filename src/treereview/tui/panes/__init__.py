"""The reviewer's three panes."""
