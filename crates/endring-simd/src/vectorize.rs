//! The way into vector code.

/// `vectorize!(simd => body)` compiles `body` for each implementation of `Simd`, and runs that of
/// the instruction set in use. `vectorize!(backend, simd => body)` runs that of a given `Backend`.
#[doc(hidden)]
#[macro_export]
macro_rules! vectorize {
    (@match $backend:expr, $simd:ident => $body:expr) => {
        match $backend {
            #[cfg(target_arch = "x86_64")]
            $crate::internal::Backend::Avx512($simd) => $body,
            $crate::internal::Backend::Narrow($simd) => $body,
            $crate::internal::Backend::Portable($simd) => $body,
        }
    };
    ($simd:ident => $body:expr) => {
        $crate::vectorize!($crate::internal::Backend::current(), $simd => $body)
    };
    ($backend:expr, $simd:ident => $body:expr) => {
        $crate::vectorize!(@match $backend, $simd => {
            $crate::internal::Simd::enter($simd, #[inline(always)] || $body)
        })
    };
}

/// `enter!(lanes, body)` runs `body` with the instructions of a `Simd` or of some `Lanes` on. It
/// moves what it captures, so that the compiler can keep that in registers.
#[doc(hidden)]
#[macro_export]
macro_rules! enter {
    ($lanes:expr, $body:expr) => {
        $lanes.enter(
            #[inline(always)]
            move || $body,
        )
    };
}

/// Defines methods that are always inlined, as all must be that run between those two and the
/// instructions. An argument or a result that is given no type is a vector.
macro_rules! operations {
    (@type $vector:ty) => { $vector };
    (@type $vector:ty, $other:ty) => { $other };
    ($self:ident; $($rest:tt)*) => { operations! { $self: Self::Vector; $($rest)* } };
    ($self:ident: $vector:ty; $(
        $(#[$doc:meta])* $vis:vis $name:ident($($argument:tt $(: $type:ty)?),*) $(-> $result:ty)? = $body:expr;
    )*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $vis fn $name($self, $($argument: operations!(@type $vector $(, $type)?)),*)
            -> operations!(@type $vector $(, $result)?) { $body }
    )*};
}
pub(crate) use operations;
