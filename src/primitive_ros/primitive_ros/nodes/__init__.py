"""The node base class, diagnostics, quality of service and message conversions."""
