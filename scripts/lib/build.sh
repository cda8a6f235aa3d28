# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# The project's own modules and tool, built for the kernel that need_kernel chose.

# module_make SOURCE OUTPUT [VARIABLE...]: Kbuild, with warnings as errors.
module_make() {
	mkdir -p "$2"
	in_tools flock "$2" make -s -C "$KERNEL" M="$1" MO="$2" ARCH="$KERNEL_ARCH" "$KERNEL_COMPILER" W=e "${@:3}" modules >&2
}

# cross_build ARCH PROFILE: a static panelcheck. Sets PANELCHECK and DEBIAN_ARCH.
cross_build() {
	local target=armv7-unknown-linux-gnueabihf linker=arm-linux-gnueabihf-gcc
	DEBIAN_ARCH=armhf
	if [[ $1 == arm64 ]]; then
		target=aarch64-unknown-linux-gnu linker=aarch64-linux-gnu-gcc DEBIAN_ARCH=arm64
	fi
	PANELCHECK=$WORK/target/$target/$2/panelcheck
	[[ ${BOARD_IS_BUILT:-} ]] && return
	[[ -e $PANELCHECK ]] || say "building panelcheck for $1"
	in_tools env RUSTFLAGS="-Ctarget-feature=+crt-static -Clinker=$linker" \
		cargo build --quiet --locked --profile "$2" --target "$target" --package panelcheck >&2
}

# need_board KERNEL: everything that a boot needs. Sets MODULES too.
need_board() {
	need_kernel "$1"
	MODULES=$WORK/modules-${KERNEL##*/}
	cross_build "$KERNEL_ARCH" board
	[[ ${BOARD_IS_BUILT:-} ]] && return
	module_make "$ROOT/driver" "$MODULES"
	module_make "$ROOT/scripts/guest/fixture" "$MODULES/fixture"
}

# The host's copy of the tool answers questions about the table.
host_panelcheck() {
	[[ ${BOARD_IS_BUILT:-} ]] || in_tools cargo build --quiet --locked --package panelcheck >&2
	in_tools "$WORK/target/debug/panelcheck" "$@"
}

# need_tree NAME: a board's tree from the kernel source, with its labels. Sets BASE_TREE.
need_tree() {
	BASE_TREE=$KERNEL/arch/$KERNEL_ARCH/boot/dts/$1.dtb
	cached "${KERNEL##*/}-${1##*/}" "compiling the tree $1" kernel_make DTC_FLAGS=-@ "$1.dtb"
}
