"""What happens after a trade: errors and appeals, give-ups, unpaid premium, positions, exercise.

Nothing is overwritten. A change to a trade is a new output that carries its terms in full.
"""
