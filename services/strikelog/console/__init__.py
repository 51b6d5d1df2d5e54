"""A read-only web page on one day. Pages are made on the server; scripts only draw and step."""
