"""Guides, their versions, and the admin in which analysts write, review and publish them."""
