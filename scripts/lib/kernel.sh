# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# The kernels that the board boots.

LINUX=${LINUX:-7.3}
LINUX_PREVIOUS=${LINUX_PREVIOUS:-7.2}

fetch_source() {
	local series=$1 folder=$2
	rm -rf "$folder"
	mkdir -p "$folder"
	# shellcheck disable=SC2016 # the inner shell expands these
	in_tools sh -ec 'cd /tmp; mkdir -p lists/partial
		apt="apt-get -o Dir::State::Lists=/tmp/lists -o APT::Sandbox::User=root"
		$apt update
		$apt download "linux-source-$1" || {
			echo "Debian no longer has Linux $1: set LINUX to a series that it has, or to a source tree"; exit 1; }
		dpkg --fsys-tarfile ./*.deb | tar -xO "./usr/src/linux-source-$1.tar.xz" |
			xz -dT0 | tar -x -C "$2" --strip-components=1' - "$series" "$folder"
}

# need_source SERIES|FOLDER: sets KERNEL_SOURCE.
need_source() {
	if [[ $1 == */* ]]; then
		[[ -f $1/Kbuild ]] || die "$1 is not a Linux source tree"
		KERNEL_SOURCE=$(realpath "$1")
		SHARED_FOLDERS+=("$KERNEL_SOURCE")
	else
		KERNEL_SOURCE=$CACHE/source-$1
		cached "source-$1" "fetching Linux $1" fetch_source "$1" "$KERNEL_SOURCE"
	fi
}

kernel_make() { in_tools make -C "$KERNEL_SOURCE" O="$KERNEL" ARCH="$KERNEL_ARCH" "$KERNEL_COMPILER" -j"$(nproc)" "$@"; }

build_kernel() {
	mkdir -p "$KERNEL"
	cat "$@" >"$KERNEL/wanted.config"
	kernel_make tinyconfig
	cat "$@" >>"$KERNEL/.config"
	kernel_make olddefconfig
	if grep '^CONFIG' "$KERNEL/wanted.config" | grep -vxFf "$KERNEL/.config"; then
		die "this kernel does not take the options above"
	fi
	kernel_make "${KERNEL_IMAGE##*/}" modules
}

# need_kernel NAME: sets KERNEL (the build tree), the other KERNEL_ variables and DEBIAN_ARCH.
need_kernel() {
	local source=$LINUX parts configs=() part
	case $1 in
	current) parts=(arm hz100) ;;
	debug) parts=(arm debug hz1000) ;;
	previous) parts=(arm hz250) source=$LINUX_PREVIOUS ;;
	arm64) parts=(arm64) ;;
	*) die "there is no kernel '$1': choose current, debug, previous or arm64" ;;
	esac
	for part in common "${parts[@]}"; do
		configs+=("$ROOT/scripts/config/$part.config")
	done
	need_tools
	need_source "$source"
	KERNEL_ARCH=${parts[0]}
	KERNEL=$CACHE/kernel-$1-$({
		echo "$KERNEL_SOURCE"
		git -C "$KERNEL_SOURCE" --git-dir=.git describe --always --dirty 2>/dev/null || true
		cat "$KERNEL_SOURCE/Makefile"
		grep -h CONFIG_ "${configs[@]}"
		sed -nE '/^Package: (rustc|clang|bindgen)$/,/^$/s/^Version: //p' "$TOOLS/var/lib/dpkg/status"
	} | key)
	case $KERNEL_ARCH in
	arm) KERNEL_IMAGE=$KERNEL/arch/arm/boot/zImage KERNEL_COMPILER=LLVM=1 DEBIAN_ARCH=armhf ;;
	arm64) KERNEL_IMAGE=$KERNEL/arch/arm64/boot/Image KERNEL_COMPILER=CROSS_COMPILE=aarch64-linux-gnu- DEBIAN_ARCH=arm64 ;;
	esac
	cached "${KERNEL##*/}" "building the $1 kernel, about 10 minutes on two cores" build_kernel "${configs[@]}"
}
