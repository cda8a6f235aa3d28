# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# make -C driver [KDIR=/path/to/headers] [ARCH=arm CROSS_COMPILE=...] [MO=/path/for/output]
#                [SPWG_BUILD=rust-for-linux|freestanding] [TARGET]
#
# modules           build, the default
# modules_install   install what is built, with no need of a compiler, as under sudo
# install           both
# clean

# Yocto calls it KERNEL_SRC, and has the configuration in a folder apart.
KDIR ?= $(or $(KERNEL_SRC),/lib/modules/$(shell uname -r)/build)
configured := $(wildcard $(addsuffix /include/config/auto.conf,$(KDIR) $(O) $(KBUILD_OUTPUT)))

# Kbuild has MO only from Linux 6.13, so the output folder gets links to the sources.
output := $(abspath $(or $(MO),.))
sources = $(shell find . \( -name target -o -name tests \) -prune -o -type f \( -name '*.[ch]' -o -name '*.rs' -o -name '*.mk' \
	-o -name '*_shipped' -o -name Kbuild \) ! -name '*.mod.c' ! -name 'generated_*' -print)
kbuild = $(MAKE) -C $(KDIR) M=$(output) MO=

modules modules_install clean: headers
	$(kbuild) $@

install: modules
	$(kbuild) modules_install

headers:
	$(if $(configured),,$(error $(KDIR) is not a configured kernel tree: install your kernel's headers ("apt install linux-headers-$$(uname -r)"), or set KDIR to them))

ifneq ($(output),$(CURDIR))
modules: links
links:
	@mkdir -p $(output) $(sort $(dir $(addprefix $(output)/,$(sources))))
	@find $(output) -xtype l -lname '$(CURDIR)/*' -delete
	@for source in $(sources); do ln -sf $(CURDIR)/$$source $(output)/$$source; done
endif

.PHONY: modules modules_install clean install headers links
