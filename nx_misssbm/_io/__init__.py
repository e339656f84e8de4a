"""Files and graph libraries, to and from plain columns. Nothing here knows a model.

file, workbook or frame → table → one layout → nodes and reports → pairs → graph
"""
