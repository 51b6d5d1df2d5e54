"""The other engines, each on the workload's plain flow. Each returns its seconds."""

import liquibook
from lightmatchingengine.lightmatchingengine import LightMatchingEngine, Side

from tests.benchmarks.flow import liquibook_books
from tests.benchmarks.timing import timed


class Listener(liquibook.OrderListener):
    """Is told of each event, and does nothing with it."""

    def on_accept(self, *_):
        pass

    on_fill = on_cancel = on_cancel_reject = on_accept


def liquibook_matching(workload, listener=None):
    """The least that a caller must do: make each order, and find it again by id to cancel it."""
    books, orders = liquibook_books(workload.steps), {}
    for book in books if listener else []:
        book.set_order_listener(listener)
    new_order, ioc = liquibook.SimpleOrder, liquibook.oc_immediate_or_cancel

    def match():
        for action, number, series, buy, cents, qty in workload.steps:
            if action == "order":
                order = orders[number] = new_order(buy, cents, qty)
                books[series].add(order)
            elif action == "cancel":
                books[series].cancel(orders.pop(number))
            else:
                books[series].add(new_order(buy, cents, qty, 0, ioc), ioc)

    return timed(match)


def liquibook_reporting(workload):
    return liquibook_matching(workload, Listener())


def liquibook_calls(workload):
    """Only the calls into C++, with every order made and every look-up done in advance."""
    books, orders, calls = liquibook_books(workload.steps), {}, []
    for action, number, series, buy, cents, qty in workload.steps:
        if action == "cancel":
            calls.append((books[series].cancel, (orders[number],)))
        else:
            conditions = liquibook.oc_immediate_or_cancel if action == "ioc" else 0
            orders[number] = liquibook.SimpleOrder(buy, cents, qty, 0, conditions)
            calls.append((books[series].add, (orders[number], conditions)))

    def match():
        for call, arguments in calls:
            call(*arguments)

    return timed(match)


def light_matching(workload):
    """It has no IOC, so what is left is cancelled. It cannot be asked to cancel a filled order."""
    engine, orders = LightMatchingEngine(), {}

    def match():
        for action, number, series, buy, cents, qty in workload.steps:
            if action == "cancel":
                order = orders.pop(number)
            else:
                order, _ = engine.add_order(series, cents, qty, Side.BUY if buy else Side.SELL)
            if action == "order":
                orders[number] = order
            elif order.leaves_qty:
                engine.cancel_order(order.order_id, series)

    return timed(match)
