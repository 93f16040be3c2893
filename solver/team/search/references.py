"""Lets kernels pass a named tuple of arrays as one pointer.

numba passes such a tuple by value, seven words or more for each array. For `Jobs` and `Draft` that is some
170 arguments in every call. A kernel that Python calls takes references to them, and hands those on.
"""

from typing import TYPE_CHECKING, Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Arrays = TypeVar("Arrays")


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return kind.target.types[kind.target.fields.index(name)]


@lower_getattr_generic(Reference)
def _load_field(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    field = builder.load(cgutils.gep_inbounds(builder, pointer, 0, index))
    return impl_ret_borrowed(context, builder, kind.target.types[index], field)


if TYPE_CHECKING:

    def by_reference(arrays: Arrays) -> Arrays: ...

else:

    @intrinsic
    def by_reference(_, arrays):
        """Has the tuple's fields, until the kernel that made it returns."""
        return Reference(arrays)(arrays), lambda _, builder, __, values: cgutils.alloca_once_value(
            builder, values[0]
        )
