"""A QuickFIX initiator: `python initiator.py SETTINGS PASSWORD`.

It sends each line of standard input, such as `D|11=A|...`, and prints what it sends and what passes
its validation. It has a process to itself and one thread, since a fault in C++ would end pytest.
"""

import os
import select
import sys

import quickfix


def tell(what, message=None):
    print(what, "" if message is None else message.toString(), flush=True)


class Member(quickfix.Application):
    def onCreate(self, session):
        self.session = session

    def onLogon(self, session):
        tell("logon")

    def onLogout(self, session):
        tell("logout")

    def toAdmin(self, message, session):
        if message.getHeader().getField(35) == "A":
            message.setField(95, str(len(sys.argv[2])))
            message.setField(96, sys.argv[2])
        tell("sent", message)

    def toApp(self, message, session):
        tell("sent", message)

    def fromAdmin(self, message, session):
        tell("received", message)

    def fromApp(self, message, session):
        tell("received", message)


def parsed(line, dictionary):
    """QuickFIX finds the legs by the dictionary, and holds the request to it too."""
    kind, _, fields = line.partition("|")
    body = f"35={kind}|34=1|49=A|52=20260101-00:00:00|56=B|{fields}|"
    text = f"8=FIX.4.2|9={len(body)}|{body}".replace("|", "\x01")
    message = quickfix.Message(f"{text}10={sum(text.encode()) % 256:03}\x01", dictionary)
    dictionary.validate(message)
    return message


def main():
    settings, member = quickfix.SessionSettings(sys.argv[1]), Member()
    dictionary = quickfix.DataDictionary(settings.get().getString("DataDictionary"))
    store = quickfix.MemoryStoreFactory()
    initiator = quickfix.SocketInitiator(member, store, settings)
    with open(0, "rb", buffering=0) as requests:
        while True:
            initiator.poll()
            if select.select([requests], [], [], 0.002)[0]:
                line = requests.readline().decode().strip()
                if not line:
                    os._exit(0)
                quickfix.Session.sendToTarget(parsed(line, dictionary), member.session)


if __name__ == "__main__":
    main()
