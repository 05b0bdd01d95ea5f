"""Tables as people make them, whatever they list: files, headers, columns, dates and numbers."""
