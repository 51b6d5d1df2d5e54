"""Small value types that every service shares: prices, times and option symbols."""
