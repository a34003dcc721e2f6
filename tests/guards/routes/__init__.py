"""Every route of the product. Each file here lists a subject's; a new file is found by itself."""

import importlib
import pkgutil

from tests.guards.routes.table import (
    ANYONE,
    BOTH_SIDES,
    HOSPITAL,
    REGION,
    ROUTES,
    USERS,
    Author,
    Facing,
    Own,
    served,
)

__all__ = [
    "ANYONE",
    "BOTH_SIDES",
    "HOSPITAL",
    "REGION",
    "ROUTES",
    "USERS",
    "Author",
    "Facing",
    "Own",
    "served",
]

for module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{module.name}")
