"""Brings the broker back in line with SQL. Any number of reconcilers may run: each change is a conditional UPDATE."""

from stanchion.jobs.broker import Broker
from stanchion.jobs.leases import Leases

GRACE_SECONDS = 3.0
"""A job this young may be on its way to the broker, or from it to a worker."""

_MOST_AT_ONCE = 500


def reconcile(leases: Leases, broker: Broker, grace_seconds: float = GRACE_SECONDS, *, recover: bool = True) -> None:
    """Queue again what lost its worker, and ring again for what lost its message.

    Messages are missing only if a queue holds fewer than there are jobs that could start, so a long backlog is not
    sent over and over. The jobs that were rung for longest ago are the ones that a restarted broker forgot.
    """
    for job in leases.recover() if recover else ():
        broker.ring(job)
    for service, queued in leases.waiting().items():
        depth = broker.depth(service)
        if depth is None:
            return
        if depth < queued:
            for job in leases.take_unanswered(service, min(queued - depth, _MOST_AT_ONCE), grace_seconds):
                broker.ring(job)
