"""The site's trading partners, which calls with a key can be routed by."""
