"""Tables in CSV and XLSX: one reader, and the layouts that wards keep."""
