#!/bin/sh
exec tsc --allowJs --checkJs --strict --noEmit --skipLibCheck --target es2020 \
  lib/overtake/report/web/*.js tests/report/*.js
