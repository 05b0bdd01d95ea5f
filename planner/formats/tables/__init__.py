"""Task lists and data in CSV, TSV and XLSX."""
