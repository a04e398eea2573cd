"""The page that shows what discovery found, and why to trust it."""
