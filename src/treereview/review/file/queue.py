"""The queue in an annotation file's header, from and to JSON."""

from treereview.review.file.entries import JsonObject, rule_from_json, rule_to_json
from treereview.review.file.syntax import ContentError, listed, optional, required, unknown
from treereview.review.verdicts import QueuedRule, QueueRecord

QUEUE_KEYS = ("name", "rules")
QUEUED_RULE_KEYS = ("mother", "daughters")


def queue_from_json(values: JsonObject) -> QueueRecord:
    required(values, "rules", list)
    return QueueRecord(
        rules=tuple(_queued(n, item) for n, item in enumerate(listed(values, "rules", dict), 1)),
        name=optional(values, "name", str, ""),
        extra=unknown(values, QUEUE_KEYS),
    )


def _queued(number: int, item: JsonObject) -> QueuedRule:
    try:
        return QueuedRule(rule_from_json(item), unknown(item, QUEUED_RULE_KEYS))
    except ContentError as error:
        raise ContentError(f"rule {number}: {error}") from None


def queue_to_json(queue: QueueRecord) -> JsonObject:
    rules = [rule_to_json(q.rule) | unknown(q.extra, QUEUED_RULE_KEYS) for q in queue.rules]
    return {"name": queue.name, **unknown(queue.extra, QUEUE_KEYS), "rules": rules}
