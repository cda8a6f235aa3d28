# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# make -C driver KDIR=/path/to/kernel/build [ARCH=arm LLVM=1] [MO=/path/for/output] [TARGET]
#
# modules           build, the default
# modules_install   install what is built, with no need of a compiler, as under sudo
# install           both
# clean

KDIR ?= /lib/modules/$(shell uname -r)/build

modules modules_install clean:
	$(if $(wildcard $(KDIR)/.config),,$(error $(KDIR) is not a configured kernel tree: set KDIR to the tree that your kernel was built in))
	$(MAKE) -C $(KDIR) M=$(CURDIR) $@

install: modules
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules_install

.PHONY: modules modules_install clean install
