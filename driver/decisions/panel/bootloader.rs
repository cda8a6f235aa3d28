// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What can be known of a picture that the bootloader left.

use crate::decisions::{
    kernel::{Node, PanelKernel},
    node::Values,
};
use core::ffi::CStr;

/// Whether a driver is still drawing on the bootloader's framebuffer.
pub(super) fn framebuffer_is_in_use(kernel: &impl PanelKernel) -> bool {
    // simplefb, simpledrm, efifb and efidrm go by these names.
    let drivers = [c"simple-framebuffer", c"efi-framebuffer"];
    drivers.into_iter().any(|driver| kernel.is_driving(driver))
}

/// Whether the encoder has a pin that its driver switches off as it probes, which ends the signal.
pub(super) fn encoder_stops_the_signal<N: Node>(panel: &N) -> bool {
    const PINS: [&CStr; 5] = [
        c"enable-gpios",
        c"oe-gpios",
        c"powerdown-gpios",
        c"reset-gpios",
        c"stby-gpios",
    ];
    encoder(panel).is_some_and(|encoder| PINS.into_iter().any(|pin| encoder.has(pin)))
}

fn encoder<N: Node>(panel: &N) -> Option<N> {
    let ports = panel.child(c"ports");
    let port = ports.as_ref().unwrap_or(panel).child(c"port")?;
    let mut node = port.child(c"endpoint")?.target(c"remote-endpoint")?;
    while !node.has(c"compatible") {
        node = node.parent()?;
    }
    Some(node)
}
