// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A clock and a sleep that are exact at any `HZ`.

use super::bindings;
use kernel::{
    prelude::*,
    time::{BootTime, ClockSource, Delta},
};

/// How late a sleep may end, so that its timer can share an interrupt.
const SLACK_US: c_ulong = 100;

/// The time since boot, suspend included.
pub(crate) fn boot_time_ns() -> u64 {
    BootTime::ktime_get().unsigned_abs()
}

/// Nanoseconds as microseconds, rounded up, by a division that 32-bit kernels have.
pub(crate) fn to_us(duration_ns: u64) -> u64 {
    let duration_ns = i64::try_from(duration_ns).unwrap_or(i64::MAX);
    Delta::from_nanos(duration_ns)
        .as_micros_ceil()
        .unsigned_abs()
}

/// Sleeps on a high-resolution timer. `fsleep` would round a long wait up to jiffies.
pub(crate) fn sleep_ns(duration_ns: u64) {
    let least_us = c_ulong::try_from(to_us(duration_ns)).unwrap_or(c_ulong::MAX);
    let most_us = least_us.saturating_add(SLACK_US);
    // SAFETY: The function takes any range whose end is not before its start.
    unsafe { bindings::usleep_range_state(least_us, most_us, bindings::TASK_UNINTERRUPTIBLE) };
}
