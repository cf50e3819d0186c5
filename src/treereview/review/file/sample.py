"""The sample in an annotation file's header, from and to JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

from treereview.review.file.entries import JsonObject, rule_from_json, rule_to_json
from treereview.review.file.syntax import ContentError, listed, optional, quoted, required, unknown
from treereview.review.verdicts import ONE_STRATUM, Sample, SampledRule

SAMPLE_KEYS = ("blind", "seed", "count", "stratify", "score", "strata", "rules")
SAMPLED_RULE_KEYS = ("mother", "daughters", "stratum")


def sample_from_json(values: Mapping[str, Any]) -> Sample:
    """Read the value of "sample". Estimates rest on its strata, so they must fit its rules."""
    required(values, "rules", list)
    strata = required(values, "strata", dict)
    sample = Sample(
        rules=tuple(_sampled(n, item) for n, item in enumerate(listed(values, "rules", dict), 1)),
        blind=optional(values, "blind", bool, True),
        seed=optional(values, "seed", int, 0),
        count=optional(values, "count", str, ""),
        stratify=optional(values, "stratify", str, ""),
        score=optional(values, "score", str, ""),
        strata={name: required(strata, name, int) for name in strata},
        extra=unknown(values, SAMPLE_KEYS),
    )
    _check(sample)
    return sample


def _sampled(number: int, item: JsonObject) -> SampledRule:
    try:
        stratum = optional(item, "stratum", str, ONE_STRATUM)
        return SampledRule(rule_from_json(item), stratum, unknown(item, SAMPLED_RULE_KEYS))
    except ContentError as error:
        raise ContentError(f"rule {number}: {error}") from None


def _check(sample: Sample) -> None:
    for rule, times in Counter(sampled.rule for sampled in sample.rules).items():
        if times > 1:
            raise ContentError(f"the rule {quoted(str(rule))} is listed more than once")
    drawn = Counter(sampled.stratum for sampled in sample.rules)
    for name in (*drawn, *sample.strata):
        if name not in sample.strata:
            raise ContentError(f'the stratum {quoted(name)} is not in "strata"')
        if drawn[name] > sample.strata[name]:
            raise ContentError(f'the stratum {quoted(name)} has more rules than "strata" gives it')


def sample_to_json(sample: Sample) -> JsonObject:
    """The value of "sample", with "rules" last."""
    rules = [
        rule_to_json(sampled.rule)
        | {"stratum": sampled.stratum}
        | unknown(sampled.extra, SAMPLED_RULE_KEYS)
        for sampled in sample.rules
    ]
    return {
        "blind": sample.blind,
        "seed": sample.seed,
        "count": sample.count,
        "stratify": sample.stratify,
        "score": sample.score,
        "strata": dict(sample.strata),
        **unknown(sample.extra, SAMPLE_KEYS),
        "rules": rules,
    }
