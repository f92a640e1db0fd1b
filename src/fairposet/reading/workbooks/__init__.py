"""Spreadsheet files: xlsx, ods and xls."""
