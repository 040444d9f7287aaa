"""A result's methods section and its references, written from the result's header (docs/publishing.md)."""
