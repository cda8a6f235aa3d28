# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# `scripts/board run`: lays out a guest in a scratch folder, and boots it.

readable() { [[ -r $1 && ! -d $1 ]] || die "cannot read $1: give the path of a file"; }

# Sets qemu, base_tree and the serial ports, and the kernel where the machine decides it.
choose_machine() {
	local console_port=(-serial "pipe:$RUN/console") output_port=(-serial stdio)
	case $1 in
	imx6ul-evk)
		qemu=(qemu-system-arm -M mcimx6ul-evk -m 512 "${console_port[@]}" "${output_port[@]}")
		base_tree=imx6ul-14x14-evk ports='console=ttymxc0 output=ttymxc1' bus=i2c-bus.1
		;;
	imx6q-sabrelite)
		qemu=(qemu-system-arm -M sabrelite -m 1G "${output_port[@]}" "${console_port[@]}")
		base_tree=imx6q-sabrelite ports='console=ttymxc1 output=ttymxc0' bus=i2c-bus.2
		;;
	imx8mp-evk)
		qemu=(qemu-system-aarch64 -M imx8mp-evk -m 1G -serial null "${console_port[@]}" "${output_port[@]}")
		base_tree=imx8mp-evk ports='console=ttymxc1 output=ttymxc2' bus=i2c-bus.2 kernel=arm64
		;;
	rpi4)
		# With one serial port, the script's output is in the console's log.
		qemu=(qemu-system-aarch64 -M raspi4b -m 2G "${console_port[@]}")
		base_tree=bcm2711-rpi-4-b ports='console=ttyAMA0 output=console' bus=i2c-bus.1 kernel=arm64
		# QEMU lacks HDMI's interrupts, buses and clocks, and the kernel dies if it touches them.
		append+=' initcall_blacklist=brcmstb_l2_driver_init,brcmstb_i2c_driver_init,clk_dvp_driver_init'
		;;
	virt)
		# This CPU has every page size. The last 16 MB stand in for the display's registers.
		qemu=(qemu-system-aarch64 -M 'virt,gic-version=2' -cpu cortex-a76 -m 1G "${console_port[@]}" "${output_port[@]}")
		ports='console=ttyAMA0 output=ttyAMA1'
		append+=' mem=1008M iomem=relaxed'
		return
		;;
	*) die "there is no machine '$1': choose imx6ul-evk, imx6q-sabrelite, imx8mp-evk or rpi4" ;;
	esac
	[[ $1 == imx6ul-evk || $tree ]] || die "--machine $1 needs a --tree"
}

lay_out_root() {
	local root=$RUN/root
	mkdir -p "$root"/{bin,data,dev,modules,proc,sys,tmp}
	cp "$TOOLS/opt/busybox-$DEBIAN_ARCH/usr/bin/busybox" "$root/bin"
	[[ -z $PANELCHECK ]] || cp "$PANELCHECK" "$root/bin"
	cp "$ROOT"/scripts/guest/{display,keep,screenshot,virt-display} "$root/bin"
	cp "$ROOT/scripts/guest/init" "$root"
	if [[ $installed ]]; then
		mkdir -p "$root/lib/modules"
		cp -r "${installed%/boot/*}/lib/modules/${installed##*/vmlinuz-}" "$root/lib/modules"
	else
		cp "$MODULES"/{,fixture/}*.ko "$KERNEL"/drivers/{i2c/i2c-stub,gpu/drm/panel/panel-{simple,lvds}}.ko "$root/modules"
	fi
	cat "$script" >"$root/script"
	((${#files[@]} == 0)) || cp "${files[@]}" "$root/data"
	find "$root" -printf './%P\n' | in_tools cpio --quiet -o -H newc -R 0:0 -D "$root" >"$RUN/root.cpio"
}

lay_out_tree() {
	local overlay
	need_trees
	cp "$TREES_BUILT/$base_tree.dtb" "$RUN/board.dtb"
	# The kernel has no SMP, and warns of any further core.
	[[ $machine != imx6q-sabrelite ]] || in_tools fdtput -r "$RUN/board.dtb" /cpus/cpu@{1,2,3}
	# Older kernels number a bank's lines from 32 times its first alias, and newer ones from 512.
	[[ $machine != imx6ul-evk ]] || in_tools fdtput -t s "$RUN/board.dtb" /aliases gpio16 /soc/bus@2000000/gpio@209c000
	local first=("$tree")
	if [[ -z $tree ]]; then
		printf '/dts-v1/; /plugin/; &spwg_panel { compatible = "%s"; };\n' "$panel" >"$RUN/panel.dtso"
		first=("$ROOT/dts/imx6ul-evk.dtso" "$RUN/panel.dtso")
		[[ $links == 1 ]] || first+=("$ROOT/scripts/guest/second-link.dtso")
		[[ $backlight == gpio ]] || first+=("$ROOT/scripts/guest/smbus-backlight.dtso")
	fi
	for overlay in "${first[@]}" "${overlays[@]}"; do
		in_tools dtc -q -@ -O dtb - <"$overlay" >"$RUN/overlay.dtbo" || die "$overlay does not compile"
		in_tools fdtoverlay -i "$RUN/board.dtb" -o "$RUN/board.dtb" "$RUN/overlay.dtbo" || die "$overlay does not apply"
	done
}

# QEMU backs an EEPROM with no less than 512 bytes, and then takes the ninth address bit from
# the transfer before. With both halves alike, it behaves as a chip of 256 bytes.
add_edid_eeprom() {
	truncate -s 256 "$RUN/edid.bin"
	cat "$RUN/edid.bin" "$RUN/edid.bin" >"$RUN/eeprom.bin"
	qemu+=(-drive "if=none,id=edid,file=$RUN/eeprom.bin,format=raw"
		-device "at24c-eeprom,bus=$bus,address=0x50,rom-size=512,address-size=1,drive=edid,writable=off")
}

add_bootloader() {
	in_tools arm-linux-gnueabihf-as -o "$RUN/bootloader" "$ROOT/scripts/guest/bootloader.s"
	in_tools arm-linux-gnueabihf-objcopy -O binary "$RUN/bootloader"
	cat "$KERNEL_IMAGE" >>"$RUN/bootloader"
	KERNEL_IMAGE=$RUN/bootloader
}

# The monitor answers in order, so a second picture shows that the first is whole.
screenshot() {
	printf 'screendump %s -f %s\n' "$RUN/results/$1" "${1##*.}" "$RUN/taken" ppm >"$RUN/monitor.in"
	for _ in {1..200}; do
		[[ -e $RUN/taken ]] && break
		sleep 0.05
	done
	rm -f "$RUN/taken"
	echo >"$RUN/console.in"
}

# Copies the console to its log, and does what the guest asks for there.
serve_console() {
	local line name base64
	while IFS= read -r line; do
		line=${line%$'\r'}
		printf '%s\n' "$line" >>"$RUN/console.log"
		case $line in
		'board-screenshot '*) screenshot "${line##*[ /]}" ;;
		'board-file '*)
			read -r _ name base64 <<<"$line"
			base64 -d <<<"$base64" >>"$RUN/results/${name##*/}"
			;;
		'board-exit '*)
			echo "${line#* }" >"$RUN/status"
			echo quit >"$RUN/monitor.in"
			;;
		esac
	done <"$RUN/console.out"
}

boot() {
	local ended=0
	mkfifo "$RUN"/{console,monitor}.{in,out}
	: >"$RUN/console.log"
	[[ -z $dtb ]] || cat "$dtb" >"$RUN/board.dtb"
	mkdir "$RUN/results"
	serve_console &
	cat "$RUN/monitor.out" >/dev/null &
	# -icount makes guest time exact, so that tests can assert upper limits.
	in_tools timeout --foreground "$timeout_s" "${qemu[@]}" -display none -nic none -no-reboot \
		-icount shift=2,sleep=off -kernel "$KERNEL_IMAGE" -dtb "$RUN/board.dtb" -initrd "$RUN/root.cpio" \
		-append "$ports panic=-1 load=$load $append" \
		-monitor "pipe:$RUN/monitor" </dev/null 2>"$RUN/qemu.log" || ended=$?
	# If QEMU never opened these, their readers are still waiting for that.
	: <>"$RUN/console.out" 3<>"$RUN/monitor.out"
	wait
	[[ -z $results ]] || cp -r "$RUN/results/." "$results"
	[[ -z $console ]] || cp "$RUN/console.log" "$console"
	[[ -e $RUN/status ]] && return "$(<"$RUN/status")"

	cat "$RUN/console.log" "$RUN/qemu.log" >&2
	if ((ended == 124)); then
		say "the guest did not finish in $timeout_s s (see --timeout); its console is above"
		return 124
	fi
	say "the guest stopped before its script ended; its console is above"
	return 125
}

# A distribution's kernel, with the modules and the tool that are installed beside it.
boot_installed() {
	[[ $installed == */boot/vmlinuz-* ]] || die "--installed takes ROOT/boot/vmlinuz-RELEASE"
	KERNEL_IMAGE=$installed DEBIAN_ARCH=arm64 PANELCHECK=${installed%/boot/*}/usr/bin/panelcheck load=no
	choose_machine virt
	need_tools
	if [[ ! -e $PANELCHECK ]]; then
		# The checkout's stands in, but a test gets only what it has installed.
		PANELCHECK=
		[[ ${BOARD_IS_BUILT:-} ]] || static_build arm64 board
	fi
	in_tools dtc -q -O dtb -o "$RUN/board.dtb" "$ROOT/scripts/guest/virt.dts"
	lay_out_root
	boot
}

run_guest() {
	local panel=auo,b121ew03-v2 edid='' kernel=current timeout_s=120 load=yes append='' console='' results='' script=''
	local overlays=() files=() links=1 backlight=gpio machine=imx6ul-evk tree='' dtb='' installed='' lit=no qemu base_tree ports bus
	while (($#)); do
		[[ $1 != --* || $1 == --no-load || $1 == --lit || $# -gt 1 ]] || die "$1 needs a value; see scripts/board --help"
		case $1 in
		--panel) panel=$2 ;;
		--edid) edid=$2 ;;
		--backlight) backlight=$2 ;;
		--kernel) kernel=$2 ;;
		--machine) machine=$2 ;;
		--installed) readable "$2" && installed=$(realpath "$2") ;;
		--tree) readable "$2" && tree=$2 ;;
		--dtb) readable "$2" && dtb=$2 ;;
		--lit) lit=yes && shift && continue ;;
		--overlay) readable "$2" && overlays+=("$2") ;;
		--file) readable "$2" && files+=("$2") ;;
		--append) append=$2 ;;
		--console) console=$2 ;;
		--results) results=$2 && mkdir -p "$2" ;;
		--timeout) timeout_s=$2 ;;
		--no-load) load=no && shift && continue ;;
		--*) die "unknown option $1; see scripts/board --help" ;;
		*) script=$1 && shift && continue ;;
		esac
		shift 2
	done
	[[ $script ]] || die "name the shell script to run in the guest, or - for standard input"
	[[ $script == - ]] || readable "$script"
	[[ $edid == '' || $edid == none ]] || readable "$edid"
	[[ $backlight == gpio || $backlight == smbus ]] || die "--backlight takes gpio or smbus"
	[[ $timeout_s =~ ^[0-9]+$ ]] || die "--timeout takes a number of seconds"

	mkdir -p "$CACHE"
	RUN=$(mktemp -d "$CACHE/run.XXXXXX")
	trap 'rm -rf "$RUN"' EXIT
	if [[ $installed ]]; then
		boot_installed
		return
	fi
	[[ $machine != virt ]] || die "--machine virt needs --installed"
	choose_machine "$machine"
	need_board "$kernel"
	[[ $lit == no ]] || add_bootloader
	local entry=$panel facts
	[[ $panel != spwg-panel ]] || entry=auo,b121ew03-v2
	facts=$(host_panelcheck show --json "$entry")
	[[ $facts == *"\"panel\":\"$entry\""* ]] || die "--panel takes a compatible; panelcheck list shows them"
	[[ $facts != *'"links":2'* ]] || links=2
	case $edid in
	none) ;;
	'') host_panelcheck show --edid "$entry" >"$RUN/edid.bin" ;;
	*) cat "$edid" >"$RUN/edid.bin" ;;
	esac
	[[ $edid == none ]] || add_edid_eeprom
	[[ $backlight == gpio ]] || qemu+=(-device "at24c-eeprom,bus=$bus,address=0x2c,rom-size=256")

	lay_out_root
	lay_out_tree
	boot
}
