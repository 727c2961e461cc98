"""Limits on data files, well above real use. Past one comes a quick refusal; docs/data-files.md lists them."""

LINE_BYTES = 2**20
COLUMNS = 16_384
HEAD_LINES = 1_000
"""The numbers must start within this many lines."""
WHOLE_TABLE_CELLS = 2_000_000
"""For tables that are held as text: spectra, matrices and test results."""
WHOLE_ARRAY_VALUES = 250_000_000
"""For tables that are held as one array, such as FE results."""
WORKBOOK_BYTES = 512 * 2**20
"""Once unpacked."""
WORKBOOK_CELLS = 12_000_000
"""From A1 to the last row and column that hold anything."""
RPC_HEADER_BYTES = 16 * 2**20
OPENFAST_BYTES = 256 * 2**20
"""Its library takes some thirty times that in memory."""
WIDEST_ARRAY = 16
"""An array that is wider than this, and wider than it is long, has its channels in rows."""
