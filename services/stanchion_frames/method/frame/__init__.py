"""The frame as the analyses take it: its model, sections, lines of members and bows."""
