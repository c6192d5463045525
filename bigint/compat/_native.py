"""The part of `bigint.compat` that the core defines. _native.pyi lists it."""

from bigint import _core

globals().update({name: value for name, value in vars(_core.compat).items() if "__" not in name})
