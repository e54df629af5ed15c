"""What the package raises."""


class InputError(ValueError):
    """The input is malformed, or does not meet the function's conditions."""

    __module__ = "endring"


class InputTypeError(InputError, TypeError):
    """The input is an object that the function cannot take apart."""


class LimitError(Exception):
    """The input is valid, but past a stated limit of size, work or memory. This is never a "no"."""

    __module__ = "endring"


class InternalError(RuntimeError):
    """An internal check failed, and the result was withheld."""

    __module__ = "endring"


def unsupported(value: object, wanted: str) -> InputTypeError:
    """The error for a `value` that is not what is `wanted`."""
    return InputTypeError(f"expected {wanted}, not an object of type {type(value).__name__}")
