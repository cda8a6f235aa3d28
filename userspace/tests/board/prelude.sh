# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=sh
set -e

section() { echo "=== $1"; }

show_trace() {
	section trace
	cat /sys/kernel/tracing/trace
}

show_mode() {
	section mode
	grep 'mode:' /sys/kernel/debug/dri/*/state | head -n 1
}

# cycle SECONDS: off, a pause, and on again.
cycle() {
	display off
	sleep "$1"
	display on
}
