# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# make -C driver KDIR=/path/to/kernel/build [ARCH=arm LLVM=1] [MO=/path/for/output]

KDIR ?= /lib/modules/$(shell uname -r)/build

modules:
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

clean:
	$(MAKE) -C $(KDIR) M=$(CURDIR) clean

.PHONY: modules clean
