# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# make -C driver KDIR=/path/to/kernel/build [ARCH=arm LLVM=1] [MO=/path/for/output] [install]

KDIR ?= /lib/modules/$(shell uname -r)/build

modules clean:
	$(if $(wildcard $(KDIR)/.config),,$(error $(KDIR) is not a configured kernel tree: set KDIR to the tree that your kernel was built in))
	$(MAKE) -C $(KDIR) M=$(CURDIR) $@

install: modules
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules_install

.PHONY: modules clean install
