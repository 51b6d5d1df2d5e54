"""Lines of a day. The `day` fixture's reference data is inputs 1 to 13."""

CLOSE = "16:00:00 tick"


def trade(qty, buyer="FRMA", seller="FRMB", series="C50", price="1.00", at="10:00:00"):
    terms = f"series={series} qty={qty} price={price}"
    return (
        f"{at} order id=S member={seller} side=sell {terms}\n"
        f"{at} order id=B member={buyer} side=buy {terms}"
    )


def bust(trade_id, *members, at="11:00:00"):
    return "\n".join(f"{at} error_agreement member={m} trade_id={trade_id}" for m in members)


def quotes(*series, at="09:30:00", terms="bid=1.00 bid_qty=5 ask=1.20 ask_qty=5"):
    return "\n".join(f"{at} quote id=Q{s} member=MMKA series={s} {terms}" for s in series)
