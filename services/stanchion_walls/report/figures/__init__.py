"""The drawings and charts of the sheets. They read only a stored request and its result."""
