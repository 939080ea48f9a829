"""A host that tells fabtrackd of one tool's last three hours: host.py HOST:PORT"""

import sys
from datetime import datetime, timedelta, timezone

from fabtrack import Client, Sender, event

now, hour = datetime.now(timezone.utc), timedelta(hours=1)
with Client(sys.argv[1]) as client, Sender(client, source="etch-host") as sender:
    sender.send(event("ETCH1", "PRD", time=now - 3 * hour))
    sender.send(event("ETCH1", "UDT", time=now - hour, reason="RF generator fault"))
    sender.send(event("ETCH1", "SBY", time=now))
