# The arm64 assembly, on any machine; see docs/performance.md.

.PHONY: check-encodings estimate-arm64

# Go's assembler lacks some instructions, so they are written as words, each with its mnemonic
# in the comment. LLVM's disassembler must give the same. Needs llvm-19.
check-encodings:
	mkdir -p .cache
	grep -h WORD */*_asm_arm64.s | sed -E 's|.*// ([^;]*).*|\1|' > .cache/mnemonics
	test -s .cache/mnemonics
	grep -h WORD */*_asm_arm64.s | sed -E 's/.*\$$0x(..)(..)(..)(..) .*/0x\4 0x\3 0x\2 0x\1/' | \
		llvm-mc-19 --disassemble -triple=aarch64 | awk '$$1 != ".text" { $$1 = $$1; print }' | diff .cache/mnemonics -

# Needs llvm-19, qemu-user and Python. KERNELS narrows it.
estimate-arm64:
	GOARCH=arm64 go test -c -o .cache/cpu-arm64.test ./cpu
	python3 bench/estimate_arm64.py .cache/cpu-arm64.test $(KERNELS)
