#!/bin/bash
set -e
# shellcheck source=/dev/null
source /opt/primitives/install/setup.bash
exec "$@"
