@ SPDX-License-Identifier: GPL-2.0-only OR MIT
@ Goes in front of the zImage, and lights the panel as a bootloader with a splash screen would.

	.arch	armv7-a
	movw	r4, #0xc000
	movt	r4, #0x0209	@ GPIO1
	mov	r5, #0x1c	@ lines 2 to 4
	str	r5, [r4, #4]	@ are outputs
	str	r5, [r4]	@ and high
	.balign	4096
