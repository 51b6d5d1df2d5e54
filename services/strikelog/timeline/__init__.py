"""Any series at any moment, without reading the whole day.

`index` is a cache beside the journal that files the outputs by series and finds them by name.
`view` folds one series' outputs into its full queue, and `life` follows one order through them.
"""
