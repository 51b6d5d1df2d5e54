"""Book views: displayed depth and top of book, now and as of any time.

Each change to a price level is stored with the size that it left. The book at a time is then one
index look-up for each price that the series ever showed, however busy its day was.
"""
