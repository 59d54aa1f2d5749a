"""The numerical parts of the method: searches, scans, integrals and sampling."""
