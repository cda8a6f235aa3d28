# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# A Debian 13 root with the compilers and QEMU, so that the host's own do not matter.

SUITE=trixie
TOOLS=$CACHE/tools-$({
	echo "$SUITE"
	cat "$ROOT/scripts/config/packages"
} | key)

# host_needs COMMAND:PACKAGE...: installs the packages whose command is missing.
host_needs() {
	local pair missing=() as_root=()
	for pair; do
		command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
	done
	((${#missing[@]})) || return 0
	command -v apt-get >/dev/null || die "this is not a Debian machine: install ${missing[*]} and run again"
	((EUID == 0)) || as_root=(sudo)
	say "installing ${missing[*]}"
	"${as_root[@]}" apt-get -qq update >&2 || say "some package lists are out of date"
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq install "${missing[@]}" debian-archive-keyring >&2
}

debian_mirror() {
	# shellcheck disable=SC2016 # apt expands the field
	apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p | grep . ||
		die "apt knows no Debian mirror: run apt-get update, or set DEBIAN_MIRROR"
}

# Runs a command in the tools root, with the checkout and the cache at their own
# paths. The mounts and processes live in private namespaces and end with it.
in_tools() {
	local folder binds=()
	if [[ ${PANEL_SPWG_IN_TOOLS:-} ]]; then
		"$@"
		return
	fi
	for folder in "$ROOT" "$CACHE" "${SHARED_FOLDERS[@]}"; do
		binds+=(--bind "$folder" "$folder")
	done
	bwrap --bind "$TOOLS" / --dev /dev --proc /proc --tmpfs /tmp "${binds[@]}" \
		--ro-bind-try /etc/resolv.conf /etc/resolv.conf --ro-bind-try /etc/hosts /etc/hosts \
		--ro-bind-try /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/ca-certificates.crt \
		--unshare-pid --die-with-parent --chdir "$ROOT" --setenv HOME /tmp --setenv LC_ALL C.UTF-8 \
		--setenv PATH /usr/sbin:/usr/bin --setenv PANEL_SPWG_IN_TOOLS 1 --setenv PANEL_SPWG_CACHE "$CACHE" \
		--setenv CARGO_HOME "$CACHE/cargo" --setenv CARGO_TARGET_DIR "$WORK/target" \
		--unsetenv TMPDIR --unsetenv MAKEFLAGS --unsetenv CARGO \
		--unsetenv RUSTFLAGS --unsetenv RUSTC --unsetenv LD_LIBRARY_PATH "$@"
}
SHARED_FOLDERS=()

# bootstrap FOLDER MMDEBSTRAP_ARGUMENT...: a Debian root that can take ARM packages too.
bootstrap() {
	local folder=$1 own_mounts=()
	# Without root, mmdebstrap makes a mount namespace by itself.
	((EUID != 0)) || own_mounts=(unshare --mount --pid --fork --kill-child --mount-proc)
	rm -rf "$folder" "$folder.tmp"
	mkdir -p "$folder"
	if ((EUID == 0)); then
		mkdir "$folder.tmp"
		export TMPDIR=$folder.tmp
	fi
	"${own_mounts[@]}" mmdebstrap --verbose --variant=apt --skip=check/qemu --skip=cleanup/apt/lists \
		--architectures="$(dpkg --print-architecture),armhf,arm64" \
		--dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/doc/*' "${@:2}" |
		tar -x -C "$folder" --exclude='./dev/*' --no-same-owner
	rm -rf "$folder.tmp"
}

build_tools() {
	local mirror=${DEBIAN_MIRROR:-$(debian_mirror)}
	# The two busybox packages cannot be installed side by side, so they are unpacked.
	# shellcheck disable=SC2016 # mmdebstrap gives the hooks their $1
	bootstrap "$TOOLS" --include="$(paste -sd, "$ROOT/scripts/config/packages")" \
		--customize-hook="chroot \"\$1\" apt-get -y install -t $SUITE-backports qemu-system-arm" \
		--customize-hook='chroot "$1" sh -ec "cd /opt; for arch in armhf arm64; do
			apt-get download busybox-static:\$arch; dpkg -x busybox-static_*_\$arch.deb busybox-\$arch; done"' \
		"$SUITE" - "deb $mirror $SUITE main" "deb $mirror $SUITE-backports main"
}

need_tools() {
	[[ ${PANEL_SPWG_IN_TOOLS:-} ]] && return
	host_needs bwrap:bubblewrap
	[[ -e $TOOLS.done ]] || host_needs mmdebstrap:mmdebstrap
	cached "${TOOLS##*/}" "installing the compilers and QEMU, about 3 minutes" build_tools
}
