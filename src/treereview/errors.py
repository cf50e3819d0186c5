"""The one family of errors. Their messages are written for users and shown as they are."""


class TreereviewError(Exception):
    """Something that the user can put right. The message says what, and where."""


class TreebankError(TreereviewError):
    """A treebank, or one of its files, cannot be read."""


class SchemeError(TreereviewError):
    """A scheme is unknown, or its file is malformed."""


class AnnotationError(TreereviewError):
    """An annotation file cannot be read, or does not fit this review."""


class SaveError(AnnotationError):
    """Verdicts could not be written. They are still held in memory."""
