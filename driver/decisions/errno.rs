// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The kernel's error numbers.

use core::fmt;

/// An error number, negative as C returns it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Errno(pub i32);

/// The outcome of a call to the kernel.
pub type Result<T = ()> = core::result::Result<T, Errno>;

macro_rules! errors {
    ($($name:ident = $number:literal,)*) => {
        $(
            #[doc = concat!("`-", stringify!($name), "`")]
            pub const $name: Errno = Errno($number);
        )*

        /// Named here, so that a message does not depend on `CONFIG_SYMBOLIC_ERRNAME`.
        impl fmt::Display for Errno {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match *self {
                    $($name => f.write_str(stringify!($name)),)*
                    Self(number) => write!(f, "error {number}"),
                }
            }
        }
    };
}

// Those of `asm-generic/errno.h` that we return, or that buses and supplies are known to.
errors! {
    EIO = -5,
    ENXIO = -6,
    EAGAIN = -11,
    ENOMEM = -12,
    EBUSY = -16,
    ENODEV = -19,
    EINVAL = -22,
    EOPNOTSUPP = -95,
    ETIMEDOUT = -110,
    EREMOTEIO = -121,
    EPROBE_DEFER = -517,
}
