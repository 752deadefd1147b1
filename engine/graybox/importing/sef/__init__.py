"""Read SEF, the Standard Exchange Format in which EDISIM and like tools save guides."""

from graybox.importing.sef.guides import read_sef
from graybox.importing.sef.records import is_sef

__all__ = ["is_sef", "read_sef"]
