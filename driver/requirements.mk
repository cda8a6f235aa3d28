# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# Stops a build against a kernel that cannot work, and says what to change.

ifneq ($(shell [ $(VERSION) -gt 7 ] || [ $(VERSION) -eq 7 -a $(PATCHLEVEL) -ge 2 ] && echo new),new)
$(error Linux $(VERSION).$(PATCHLEVEL) is too old: point KDIR at a build tree of Linux 7.2 or later)
endif

ifneq ($(CONFIG_RUST),y)
$(error This kernel has no Rust support: rebuild it with CONFIG_RUST=y; "make rustavailable" there says what is missing)
endif

ifeq ($(wildcard $(objtree)/rust/libkernel.rmeta),)
$(error This kernel tree has no Rust metadata (rust/libkernel.rmeta), as header packages have none: point KDIR at the tree that the kernel was built in)
endif

ifdef CONFIG_THUMB2_KERNEL
$(error A Thumb-2 kernel refuses to load Rust modules: rebuild it without CONFIG_THUMB2_KERNEL)
endif

spwg_missing := $(foreach option,MODULES OF DRM_PANEL GPIOLIB REGULATOR BACKLIGHT_CLASS_DEVICE, \
	$(if $(CONFIG_$(option)),,CONFIG_$(option)))
# The kernel crate has I2C only when it is built in.
spwg_missing += $(if $(filter y,$(CONFIG_I2C)),,CONFIG_I2C=y)
# Without it, nothing can tell when a preempted task has left the module's code.
spwg_missing += $(if $(CONFIG_PREEMPTION),$(if $(CONFIG_TASKS_RCU),,CONFIG_RCU_EXPERT CONFIG_FORCE_TASKS_RCU))
ifneq ($(strip $(spwg_missing)),)
$(error This kernel lacks what the driver uses: rebuild it with $(strip $(spwg_missing)))
endif
