"""Internal: the project file, and the outside formats that are read and written."""
