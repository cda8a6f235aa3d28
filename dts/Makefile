# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# make -C dts [O=folder]   compile the overlays
# make -C dts sources      write them afresh; `panelcheck overlay` is their one source

O ?= .
PANELCHECK ?= cargo run --quiet --

imx6ul-evk := --board imx6ul-evk b121ew03-v2 --backlight gpio
imx6q-sabrelite := --board imx6q-sabrelite b121ew03-v2
imx8mp-evk := --board imx8mp-evk b121ew03-v2
spwg-cm4-dsi := --board rpi4-dsi --parameters
spwg-rpi4b-dsi := --board rpi4-dsi --parameters --lanes 2
spwg-rpi5-dsi := --board rpi5-dsi --parameters
spwg-rpi-dpi := --board rpi-dpi --parameters
spwg-rpi5-dpi := --board rpi5-dpi --parameters

NAMES := imx6ul-evk imx6q-sabrelite imx8mp-evk spwg-cm4-dsi spwg-rpi4b-dsi spwg-rpi5-dsi spwg-rpi-dpi spwg-rpi5-dpi

all: $(NAMES:%=$(O)/%.dtbo)

$(O)/%.dtbo: %.dtso
	dtc -@ -I dts -O dtb -o $@ $<

sources: $(NAMES:%=source-%)

source-%:
	$(PANELCHECK) overlay $($*) >$(O)/$*.new
	mv $(O)/$*.new $(O)/$*.dtso

clean:
	rm -f $(NAMES:%=$(O)/%.dtbo) $(O)/*.new

.PHONY: all sources clean
