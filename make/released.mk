# Needs a clone with its history, and what `make cuda` needs.
RELEASED := 3c4600f0d6575f93a373607d6257064f2f264332

.PHONY: check-released
check-released: cuda-setup ## hold the Go API, the commands and the run folders to those of the last release
	$(CUDA_ENV) make/check-released.sh $(RELEASED)
