"""Spreadsheets: CSV, TSV, XLSX and the clipboard."""
