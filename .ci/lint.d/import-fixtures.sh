#!/bin/sh
set -e
/usr/bin/python3 -m flake8 tests/import/fixtures
# ROS's modules have no type annotations, and need not be installed.
/usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir /dev/null tests/import/fixtures
