# SPDX-License-Identifier: GPL-2.0-only
# Installing and packaging; see Documentation/installing.rst.

PREFIX ?= /usr/local
UDEVDIR ?= /usr/lib/udev
MODULEDIR ?= /lib/modules
DKMS ?= $(if $(DESTDIR)$(filter-out file,$(origin KDIR)),no,yes)

install-script = DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" UDEVDIR="$(UDEVDIR)" \
	MODULEDIR="$(MODULEDIR)" OVERLAYDIR="$(OVERLAYDIR)" DKMS="$(DKMS)" KDIR="$(KDIR)" \
	KVER="$(KVER)" ONLY_KVER="$(if $(filter-out file,$(origin KVER)),$(KVER))" MAKE="$(MAKE)" \
	packaging/install.sh

.PHONY: install uninstall overlays deb kernel-tree skipped-drivers

modules: skipped-drivers

skipped-drivers: kernel-headers
	@$(MAKE) -s --no-print-directory -f packaging/modules.mk KDIR="$(KDIR)" skipped

install: $(if $(filter no,$(DKMS)),modules) ## install through DKMS; plain modules with DKMS=no or DESTDIR=
	@$(install-script) install

uninstall: ## remove all that install made
	@$(install-script) uninstall

overlays: ## compile the Raspberry Pi overlays into build/overlays
	packaging/build-overlays build/overlays

deb: ## build the package holtek-lcd-dkms into build
	@packaging/build-deb build

kernel-tree: ## copy the drivers into the kernel source at KSRC=
	@packaging/kernel-tree "$(KSRC)"
