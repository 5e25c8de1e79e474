# Needs Debian's wine, wine64 and binutils-mingw-w64-x86-64. CI does not run it.
.PHONY: test-wine
test-wine: build ## run the Windows build under Wine
	make/test-wine.sh
