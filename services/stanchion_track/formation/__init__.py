"""`track/formation`: the earth and its protective layer, after Tomičić-Torlaković (2013)."""
