// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Empty, because the kernel has `memcpy` and its kin, and nothing else may be needed.

#![allow(internal_features, reason = "the compiler insists on this crate")]
#![feature(compiler_builtins)]
#![compiler_builtins]
#![no_builtins]
#![no_std]
