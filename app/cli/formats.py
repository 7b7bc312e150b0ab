"""The choice of ``--format`` that several commands share."""

from enum import StrEnum


class TextOrJson(StrEnum):
    text = "text"
    json = "json"
