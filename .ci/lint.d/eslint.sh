#!/bin/sh
# Debian's eslint finds its modules here, whichever Node.js runs it.
NODE_PATH=/usr/share/nodejs exec eslint --format unix --max-warnings 0 lib/overtake/report/web tests/report
