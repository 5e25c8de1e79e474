.PHONY: test-python
test-python: ## install the Python package as users do, and run its tests and the notebook
	PYTHON=$(PYTHON) make/test-python.sh
