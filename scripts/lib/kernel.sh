# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# The kernels that the board boots.

LINUX=${LINUX:-7.3}
LINUX_PREVIOUS=${LINUX_PREVIOUS:-7.2}
LINUX_LTS=${LINUX_LTS:-6.12}
LINUX_NEWER_LTS=${LINUX_NEWER_LTS:-6.18}

# with_apt SCRIPT ARGUMENT...: runs a shell script in a scratch folder, with fresh lists of
# packages and of sources for its $apt and $apt_cache.
with_apt() {
	# shellcheck disable=SC2016 # the inner shell expands these
	in_tools sh -ec 'cd /tmp; mkdir -p lists/partial; sed "p; s/^deb /deb-src /" /etc/apt/sources.list >sources.list
		options="-o Dir::State::Lists=/tmp/lists -o Dir::Etc::SourceList=/tmp/sources.list -o APT::Sandbox::User=root"
		apt="apt-get $options" apt_cache="apt-cache $options"
		$apt update >&2
		'"$1" - "${@:2}"
}

# shellcheck disable=SC2016 # the inner shell expands these
NEWEST_SOURCE_PACKAGE='$apt_cache showsrc linux | sed -n "s/^Version: \($1\.[0-9]*-.*\)/\1/p" | sort -V | tail -n 1'

# Whether a series is to be had. The backports keep its source package longer than its linux-source.
has_source() { [[ $1 == */* || -e $CACHE/source-$1.done || $(with_apt "$NEWEST_SOURCE_PACKAGE" "$1" 2>/dev/null) ]]; }

fetch_source() {
	local series=$1 folder=$2
	rm -rf "$folder"
	mkdir -p "$folder"
	# shellcheck disable=SC2016 # the inner shell expands these
	with_apt 'if $apt download "linux-source-$1"; then
			dpkg --fsys-tarfile ./*.deb | tar -xO "./usr/src/linux-source-$1.tar.xz" >linux.orig.tar.xz
		elif ! $apt source --download-only --tar-only "linux=$('"$NEWEST_SOURCE_PACKAGE"' | grep . || echo none)"; then
			echo "Debian no longer has Linux $1: name a series that it has, or a source tree; see scripts/board --help"
			exit 1
		fi
		xz -dT0 <"$(echo linux*.orig.tar.xz)" | tar -x -C "$2" --strip-components=1' "$series" "$folder"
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
	local source=$LINUX compiler=gcc parts configs=() part
	case $1 in
	current) parts=(rust common arm hz100) compiler=clang ;;
	debug) parts=(rust common arm debug rust-debug hz1000) compiler=clang ;;
	previous) parts=(rust common arm hz250) compiler=clang source=$LINUX_PREVIOUS ;;
	arm64) parts=(rust common arm64) ;;
	lts) parts=(common arm stock hz100) source=$LINUX_LTS ;;
	lts-debug) parts=(common arm stock debug preempt hz1000) source=$LINUX_LTS ;;
	newer-lts) parts=(common arm stock hz250) source=$LINUX_NEWER_LTS ;;
	thumb2) parts=(common arm stock thumb2 hz100) source=$LINUX_LTS ;;
	cfi) parts=(common arm cfi hz100) compiler=clang ;;
	*) die "there is no kernel '$1': see scripts/board --help" ;;
	esac
	for part in "${parts[@]}"; do
		configs+=("$ROOT/scripts/config/$part.config")
	done
	need_tools
	need_source "$source"
	KERNEL=$CACHE/kernel-$1-$({
		echo "$KERNEL_SOURCE"
		git -C "$KERNEL_SOURCE" --git-dir=.git describe --always --dirty 2>/dev/null || true
		cat "$KERNEL_SOURCE/Makefile"
		grep -h CONFIG_ "${configs[@]}"
		sed -nE '/^Package: (rustc|clang|bindgen)$/,/^$/s/^Version: //p' "$TOOLS/var/lib/dpkg/status"
	} | key)
	if [[ $1 == arm64 ]]; then
		KERNEL_ARCH=arm64 DEBIAN_ARCH=arm64 KERNEL_IMAGE=$KERNEL/arch/arm64/boot/Image
		KERNEL_COMPILER=CROSS_COMPILE=aarch64-linux-gnu-
	else
		KERNEL_ARCH=arm DEBIAN_ARCH=armhf KERNEL_IMAGE=$KERNEL/arch/arm/boot/zImage
		KERNEL_COMPILER=CROSS_COMPILE=arm-linux-gnueabihf-
	fi
	[[ $compiler == gcc ]] || KERNEL_COMPILER=LLVM=1
	cached "${KERNEL##*/}" "building the $1 kernel, about 10 minutes on two cores" build_kernel "${configs[@]}"
}
