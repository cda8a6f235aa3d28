// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A row of a datasheet's table.

use core::fmt;

/// Minimum, typical and maximum. `None` is a figure that the datasheet does not state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    /// The least that is allowed.
    pub min: Option<u32>,
    /// The vendor's usual figure.
    pub typ: Option<u32>,
    /// The most that is allowed.
    pub max: Option<u32>,
}

/// Writes a [`Limit`] as a datasheet does: `limit!(50, 60, -)`.
macro_rules! limit {
    (@cell -) => { None };
    (@cell $figure:literal) => { Some($figure) };
    ($min:tt, $typ:tt, $max:tt) => {
        Limit { min: limit!(@cell $min), typ: limit!(@cell $typ), max: limit!(@cell $max) }
    };
}
pub(crate) use limit;

/// One end of a [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// The lower end.
    Min(u32),
    /// The upper end.
    Max(u32),
}

impl Limit {
    /// A row with no figure.
    pub const UNSTATED: Self = limit!(-, -, -);

    /// This project's own tolerance, for where a vendor gives only a typical figure: 5%.
    pub const fn around(typ: u32) -> Self {
        Self {
            min: Some(typ.saturating_sub(typ / 20)),
            typ: Some(typ),
            max: Some(typ.saturating_add(typ / 20)),
        }
    }

    /// Whether any value would break it.
    pub const fn is_bounded(&self) -> bool {
        self.min.is_some() || self.max.is_some()
    }

    /// The end that `value` lies beyond, if any.
    pub const fn broken_by(&self, value: u32) -> Option<Bound> {
        match (self.min, self.max) {
            (Some(min), _) if value < min => Some(Bound::Min(min)),
            (_, Some(max)) if value > max => Some(Bound::Max(max)),
            _ => None,
        }
    }

    /// Every stated figure multiplied by `factor`.
    pub const fn times(&self, factor: u32) -> Self {
        const fn scale(figure: Option<u32>, factor: u32) -> Option<u32> {
            match figure {
                Some(figure) => Some(figure.saturating_mul(factor)),
                None => None,
            }
        }
        Self {
            min: scale(self.min, factor),
            typ: scale(self.typ, factor),
            max: scale(self.max, factor),
        }
    }
}

/// Prints thousandths as a decimal with no trailing zeros: 68900 is `68.9`.
#[derive(Clone, Copy, Debug)]
pub struct Milli(pub u32);

impl fmt::Display for Milli {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, fraction) = (self.0 / 1000, self.0 % 1000);
        match (fraction, fraction % 100, fraction % 10) {
            (0, _, _) => write!(f, "{whole}"),
            (_, 0, _) => write!(f, "{whole}.{}", fraction / 100),
            (_, _, 0) => write!(f, "{whole}.{:02}", fraction / 10),
            _ => write!(f, "{whole}.{fraction:03}"),
        }
    }
}
