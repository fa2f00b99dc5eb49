#!/bin/sh
set -e
/usr/bin/python3 -m flake8 --max-line-length 100 examples/external_planner.py
/usr/bin/python3 -m mypy --strict --cache-dir /dev/null examples/external_planner.py
