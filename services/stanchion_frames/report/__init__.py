"""The outputs, notes, warnings, figures and corrections of the frame calculations."""
